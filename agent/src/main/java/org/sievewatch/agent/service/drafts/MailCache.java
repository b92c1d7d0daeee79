package org.sievewatch.agent.service.drafts;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.MailReader.Slice;
import org.sievewatch.engine.message.MappedPart;

/** What one account's server has said lately. Its users take turns by {@link #turn}. */
final class MailCache {
  static final long MOST_BYTES = 48 << 20;

  /** A larger body is not kept, since it would push out hundreds of headers. */
  static final int LARGEST_BODY = 1 << 20;

  /** The room that is set aside for the headers and the text of a larger message. */
  static final int USUAL_OUTLINE = 128 << 10;

  private static final int MOST_PARSED_LINES = 300;

  /** One message, for as long as the server keeps its UIDs. */
  record Key(String folder, long uidValidity, long uid) {}

  /** What is kept of a body: a slice of it, or with null all of it. */
  record Piece(Key message, @Nullable Slice slice) {}

  final ReentrantLock turn = new ReentrantLock();

  /** Folders and their UIDs, by the question. They change as mail arrives. */
  final Cache<List<Object>, Object> answers;

  /** With the whole header, so that no edit needs another fetch. Only the flags can go stale. */
  final Cache<Key, FetchedMessage> headers;

  final Cache<Piece, byte[]> bodies;

  /** Empty for a message of which the server has given none. */
  final Cache<Key, List<MappedPart>> maps;

  /** Otherwise each key press would try a wrong password again, or wait for a dead server. */
  final Cache<ServerFailure.Kind, ServerFailure> failures;

  MailCache(Clock clock) {
    answers = lasting(clock, Duration.ofMinutes(1)).maximumSize(5000).build();
    headers =
        lasting(clock, Duration.ofMinutes(30))
            .maximumWeight(MOST_BYTES)
            .<Key, FetchedMessage>weigher((key, message) -> message.header().length + 200)
            .build();
    bodies =
        lasting(clock, Duration.ofMinutes(30))
            .maximumWeight(MOST_BYTES)
            .<Piece, byte[]>weigher((key, body) -> body.length + 100)
            .build();
    maps =
        lasting(clock, Duration.ofMinutes(30))
            .maximumWeight(50_000)
            .<Key, List<MappedPart>>weigher((key, map) -> map.size() + 1)
            .build();
    failures = lasting(clock, Duration.ofMinutes(1)).build();
  }

  /**
   * Parsing the headers would take half of each edit's time, so they are kept parsed. That needs
   * about as much memory again, but far more for a header of very many short lines.
   */
  static FetchedMessage toKeep(FetchedMessage message) {
    int lines = 0;
    for (byte octet : message.header()) {
      lines += octet == '\n' ? 1 : 0;
    }
    return lines <= MOST_PARSED_LINES ? message.withMemo() : message;
  }

  private static Caffeine<Object, Object> lasting(Clock clock, Duration time) {
    return Caffeine.newBuilder()
        .executor(Runnable::run)
        .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
        .expireAfterWrite(time);
  }
}
