package org.sievewatch.agent.adapter.imap;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.sievewatch.agent.ports.MailReader.Slice;
import org.sievewatch.engine.message.MappedPart;

/**
 * Fetches the maps of messages, and slices of them. Nothing is asked for twice: where an answer is
 * lacking, the caller downloads the whole message, which deals with every kind of refusal.
 */
record PartFetch(Pipeline pipeline, String folder) {
  Map<Long, List<MappedPart>> maps(List<Long> uids) {
    Map<Long, List<MappedPart>> maps = new HashMap<>();
    ask(
        Command.Kind.FETCH,
        uids,
        "BODYSTRUCTURE",
        items -> items.map != null && maps.putIfAbsent(items.uid, items.map) == null);
    pipeline.awaitAll();
    return maps;
  }

  Map<Slice, byte[]> slices(Collection<Slice> wanted) {
    // Messages that want the same range share a command.
    Map<Slice, List<Long>> byRange = new LinkedHashMap<>();
    for (Slice slice : wanted) {
      byRange.computeIfAbsent(like(slice, 0), unused -> new ArrayList<>()).add(slice.uid());
    }
    Map<Slice, byte[]> slices = new HashMap<>();
    byRange.forEach(
        (range, uids) ->
            ask(
                Command.Kind.SLICE,
                uids,
                "BODY.PEEK[]<" + range.from() + "." + range.length() + ">",
                items ->
                    items.body != null
                        && items.origin == range.from()
                        && slices.putIfAbsent(like(range, items.uid), items.body) == null));
    pipeline.awaitAll();
    return slices;
  }

  private static Slice like(Slice slice, long uid) {
    return new Slice(uid, slice.from(), slice.length());
  }

  private void ask(Command.Kind kind, List<Long> wanted, String item, Predicate<FetchItems> keep) {
    String what = " (UID " + item + ")";
    for (Uids part : pipeline.parts(Uids.of(wanted), "UID FETCH ".length() + what.length())) {
      pipeline.queue(
          new Command(kind, "UID FETCH " + part.written() + what, folder, part) {
            @Override
            boolean take(FetchItems items) {
              boolean kept = keep.test(items);
              if (kept) {
                pipeline.connection().progressed();
              }
              return kept;
            }
          });
    }
  }
}
