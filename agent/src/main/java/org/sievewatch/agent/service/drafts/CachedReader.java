package org.sievewatch.agent.service.drafts;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.engine.message.MappedPart;

/** Answers from a {@link MailCache}, and logs in only for what that lacks. */
final class CachedReader implements MailReader {
  private final MailCache cache;
  private final Supplier<MailReader> connector;
  private final TriedMessages tried;
  private @Nullable MailReader server;

  /** The folder that the caller has opened, and the one that is open on the server. */
  private String folder = "";

  private String opened = "";
  private long uidValidity;

  CachedReader(MailCache cache, TriedMessages tried, Supplier<MailReader> connector) {
    this.tried = tried;
    this.cache = cache;
    this.connector = connector;
  }

  private MailReader server() {
    if (server == null) {
      for (ServerFailure recent : cache.failures.asMap().values()) {
        throw recent;
      }
      try {
        server = connector.get();
      } catch (ServerFailure failure) {
        cache.failures.put(failure.kind(), failure);
        throw failure;
      }
    }
    return server;
  }

  private MailReader inFolder() {
    if (!opened.equals(folder)) {
      FolderState state = server().examine(folder).get();
      if (!state.reply().ok() || state.uidValidity() != uidValidity) {
        cache.answers.invalidateAll();
        throw new ServerFailure(
            ServerFailure.Kind.LOST,
            "the folder "
                + SafeText.line(folder)
                + " has just been replaced or deleted. Try again.",
            Duration.ZERO,
            null);
      }
      opened = folder;
    }
    return server();
  }

  // The first part of a question decides the type of its answer.
  @SuppressWarnings("unchecked")
  private <T> Pending<T> remembered(Supplier<T> ask, Object... question) {
    Object known = cache.answers.getIfPresent(List.of(question));
    T answer = known == null ? ask.get() : (T) known;
    if (known == null) {
      cache.answers.put(List.of(question), answer);
    }
    return () -> answer;
  }

  @Override
  public boolean can(Ability ability) {
    return remembered(() -> server().can(ability), "can", ability).get();
  }

  @Override
  public Pending<FolderTree> list() {
    return remembered(() -> server().list().get(), "list");
  }

  @Override
  public Pending<FolderState> examine(String name) {
    Pending<FolderState> state =
        remembered(
            () -> {
              opened = name;
              return server().examine(name).get();
            },
            "examine",
            name);
    folder = name;
    uidValidity = state.get().uidValidity();
    return state;
  }

  @Override
  public Pending<FolderState> open(String name) {
    return examine(name);
  }

  @Override
  public Pending<FolderState> status(String name) {
    return remembered(() -> server().status(name).get(), "status", name);
  }

  @Override
  public Pending<Optional<String>> metadata(String name, String entry) {
    return remembered(() -> server().metadata(name, entry).get(), "metadata", name, entry);
  }

  @Override
  public Pending<List<Long>> search(long first, long last, Criteria criteria) {
    List<Long> uids =
        remembered(
                () -> inFolder().search(first, last, criteria).get(),
                "search",
                folder,
                uidValidity,
                first,
                last,
                criteria)
            .get()
            .stream()
            .filter(uid -> tried.includes(key(uid)))
            .toList();
    return () -> uids;
  }

  @Override
  public Pending<List<FetchedMessage>> fetch(List<Long> uids, @Nullable Set<String> fields) {
    Map<Long, FetchedMessage> found = new HashMap<>();
    List<Long> missing = new ArrayList<>();
    for (long uid : uids) {
      FetchedMessage known = cache.headers.getIfPresent(key(uid));
      if (known == null) {
        missing.add(uid);
      } else {
        found.put(uid, known);
      }
    }
    List<FetchedMessage> fresh =
        missing.isEmpty() ? List.of() : inFolder().fetch(missing, null).get();
    for (FetchedMessage fetched : fresh) {
      FetchedMessage message = MailCache.toKeep(fetched);
      found.put(message.uid(), message);
      cache.headers.put(key(message.uid()), message);
    }
    // Like the server's, the answer ends where it is full, and the caller asks for the rest.
    List<FetchedMessage> messages = new ArrayList<>();
    long octets = 0;
    for (int i = 0; i < uids.size() && octets < FetchedMessage.MOST_OCTETS; i++) {
      FetchedMessage message = found.get(uids.get(i));
      if (message != null) {
        messages.add(message);
        tried.fetched(key(message.uid()), message);
        octets += message.header().length;
      }
    }
    return () -> messages;
  }

  @Override
  public Set<Long> download(Map<Long, Long> sizes, LongFunction<OutputStream> sink) {
    Set<Long> whole = new HashSet<>();
    Map<Long, Long> missing = new TreeMap<>();
    sizes.forEach(
        (uid, size) -> {
          byte[] body = cache.bodies.getIfPresent(new MailCache.Piece(key(uid), null));
          if (body == null) {
            if (tried.mayDownload(key(uid), size)) {
              missing.put(uid, size);
            }
            return;
          }
          try (OutputStream out = sink.apply(uid)) {
            out.write(body);
            whole.add(uid);
          } catch (IOException noRoom) {
            // It is left out of the result, as a download that has failed would be.
          }
        });
    if (!missing.isEmpty()) {
      Map<Long, KeepingStream> copies = new HashMap<>();
      for (long uid :
          inFolder()
              .download(
                  missing,
                  each ->
                      copies.computeIfAbsent(each, key -> new KeepingStream(sink.apply(key))))) {
        whole.add(uid);
        KeepingStream copy = copies.get(uid);
        if (copy != null && copy.count <= MailCache.LARGEST_BODY) {
          cache.bodies.put(new MailCache.Piece(key(uid), null), copy.kept.toByteArray());
        }
      }
    }
    return whole;
  }

  @Override
  public Map<Long, List<MappedPart>> partMaps(List<Long> uids) {
    Map<Long, List<MappedPart>> maps = new HashMap<>();
    uids.forEach(uid -> maps.computeIfAbsent(uid, unused -> cache.maps.getIfPresent(key(uid))));
    List<Long> missing = uids.stream().filter(uid -> !maps.containsKey(uid)).toList();
    if (!missing.isEmpty()) {
      maps.putAll(inFolder().partMaps(missing));
      missing.forEach(uid -> cache.maps.put(key(uid), maps.getOrDefault(uid, List.of())));
    }
    return maps;
  }

  @Override
  public Map<Slice, byte[]> slices(Collection<Slice> wanted) {
    Map<Slice, byte[]> slices = new HashMap<>();
    List<Slice> missing = new ArrayList<>();
    for (Slice slice : wanted) {
      byte[] known = cache.bodies.getIfPresent(piece(slice));
      if (known != null) {
        slices.put(slice, known);
      } else if (tried.mayDownload(key(slice.uid()), slice.length())) {
        missing.add(slice);
      }
    }
    if (!missing.isEmpty()) {
      Map<Slice, byte[]> fresh = inFolder().slices(missing);
      fresh.forEach((slice, octets) -> cache.bodies.put(piece(slice), octets));
      slices.putAll(fresh);
    }
    return slices;
  }

  private MailCache.Piece piece(Slice slice) {
    return new MailCache.Piece(key(slice.uid()), slice);
  }

  /** Passes a body on, and keeps it while it is small. */
  private static final class KeepingStream extends java.io.FilterOutputStream {
    final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    long count;

    KeepingStream(OutputStream out) {
      super(out);
    }

    @Override
    public void write(int octet) throws IOException {
      write(new byte[] {(byte) octet}, 0, 1);
    }

    @Override
    public void write(byte[] octets, int offset, int length) throws IOException {
      out.write(octets, offset, length);
      count += length;
      if (count <= MailCache.LARGEST_BODY) {
        kept.write(octets, offset, length);
      }
    }
  }

  private MailCache.Key key(long uid) {
    return new MailCache.Key(folder, uidValidity, uid);
  }

  @Override
  public void flush() {}

  @Override
  public boolean idle(Duration atMost) {
    return false;
  }

  @Override
  public void wake() {}

  @Override
  public void abort() {
    close();
  }

  @Override
  public void close() {
    if (server != null) {
      server.close();
    }
  }
}
