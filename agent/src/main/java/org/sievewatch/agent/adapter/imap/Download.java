package org.sievewatch.agent.adapter.imap;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.OutputStream;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;

/**
 * Streams whole messages in slices, since a reply is held whole. A size only says how many slices
 * to ask for at once: Exchange's is an estimate, so a message ends where a slice is short.
 */
final class Download extends Fetch {
  static final int SLICE = 1 << 20;

  private static final int LARGE_AT_ONCE = 8;
  private static final int SLICES_AT_ONCE = 4;

  private final Map<Long, Long> sizes;
  private final LongFunction<OutputStream> sink;
  private final Map<Long, Transfer> underWay = new TreeMap<>();
  private final Set<Long> complete = new HashSet<>();

  /** Those that the sink could not take. */
  private final Set<Long> abandoned = new HashSet<>();

  private static final class Transfer {
    @Nullable OutputStream out;
    long written;
    boolean advanced;

    /** Slices overlap by an octet, so that an empty one always means trouble, never the end. */
    long nextOrigin() {
      return Math.max(0, written - 1);
    }
  }

  Download(
      Pipeline pipeline, String folder, Map<Long, Long> sizes, LongFunction<OutputStream> sink) {
    super(pipeline, folder);
    this.sizes = sizes;
    this.sink = sink;
  }

  Set<Long> run() {
    Uids all = Uids.of(sizes.keySet());
    Iterator<Long> large = all.where(uid -> size(uid) >= SLICE).iterator();
    try {
      ask(all.where(uid -> size(uid) < SLICE), Attempt.FIRST);
      do {
        while (underWay.size() < LARGE_AT_ONCE && large.hasNext()) {
          underWay.put(large.next(), new Transfer());
        }
        underWay.forEach(this::askForSlices);
        pipeline.awaitAll();
        for (long uid : List.copyOf(underWay.keySet())) {
          if (!requireNonNull(underWay.get(uid)).advanced) {
            end(uid);
          }
        }
      } while (!underWay.isEmpty() || large.hasNext());
      requireFolder();
      return complete;
    } finally {
      List.copyOf(underWay.keySet()).forEach(this::end);
    }
  }

  private long size(long uid) {
    return sizes.getOrDefault(uid, 0L);
  }

  private void askForSlices(long uid, Transfer transfer) {
    transfer.advanced = false;
    long origin = transfer.nextOrigin();
    int asked = 0;
    do {
      String text = "UID FETCH " + uid + " " + slice(origin);
      pipeline.queue(
          new Command(Command.Kind.SLICE, text, folder, Uids.of(List.of(uid))) {
            @Override
            boolean take(FetchItems items) {
              // One that comes out of turn is dropped, and asked for again.
              return keep(items) || items.body != null;
            }
          });
      origin += SLICE - 1;
    } while (++asked < SLICES_AT_ONCE && origin < size(uid));
  }

  private static String slice(long origin) {
    return "(UID BODY.PEEK[]<" + origin + "." + SLICE + ">)";
  }

  @Override
  String items(Attempt attempt) {
    return slice(0);
  }

  @Override
  boolean has(long uid) {
    return complete.contains(uid) || abandoned.contains(uid) || underWay.containsKey(uid);
  }

  @Override
  boolean keep(FetchItems items) {
    byte[] slice = items.body;
    Transfer transfer = underWay.get(items.uid);
    transfer = transfer == null ? new Transfer() : transfer;
    if (slice == null
        || (slice.length == 0 && size(items.uid) > 0)
        || items.origin != transfer.nextOrigin()
        || items.origin > Uids.HIGHEST
        || abandoned.contains(items.uid)
        || complete.contains(items.uid)) {
      return false;
    }
    underWay.put(items.uid, transfer);
    int overlap = (int) Math.min(slice.length, transfer.written - items.origin);
    try {
      transfer.out = transfer.out == null ? sink.apply(items.uid) : transfer.out;
      transfer.out.write(slice, overlap, slice.length - overlap);
    } catch (IOException unwritable) {
      // The sink knows why. The other messages may still fit.
      abandoned.add(items.uid);
      end(items.uid);
      return true;
    }
    transfer.written += slice.length - overlap;
    transfer.advanced = true;
    // A longer one is the whole message, from a server that ignores the range.
    if (slice.length != SLICE) {
      end(items.uid);
      complete.add(items.uid);
    }
    return true;
  }

  private void end(long uid) {
    OutputStream out = requireNonNull(underWay.remove(uid)).out;
    try {
      if (out != null) {
        out.close();
      }
    } catch (IOException unwritable) {
      throw cannotKeep(unwritable);
    }
  }

  private Failure cannotKeep(IOException cause) {
    return new Failure(
        Problem.Severity.DEFERRED,
        "cannot keep a download",
        "cannot keep a message of "
            + folder
            + " for filtering: "
            + cause.getMessage()
            + ". Check the space in the folder for temporary files.",
        cause);
  }
}
