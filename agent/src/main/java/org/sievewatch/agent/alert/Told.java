package org.sievewatch.agent.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.engine.action.Mark;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The causes that {@code on_error} has been told, as marks in the journal, for later runs. */
record Told(Journal journal, String scope, Clock clock) {
  private static final Logger LOG = LoggerFactory.getLogger(Told.class);

  boolean has(String cause) {
    try {
      return journal.marked(key(cause), clock.instant());
    } catch (Failure unreadable) {
      return false; // Better twice than never.
    }
  }

  void add(String cause) {
    try (Journal.Writer writer = journal.write()) {
      writer.record(List.of(), List.of(new Mark(key(cause), Instant.MAX)));
    } catch (Failure failure) {
      LOG.debug("could not remember an alert: {}", failure.getMessage());
    }
  }

  void keepOnly(Set<String> causes) {
    try {
      Set<String> ended = new HashSet<>(journal.marks(prefix(), clock.instant()));
      causes.forEach(cause -> ended.remove(key(cause)));
      if (!ended.isEmpty()) {
        try (Journal.Writer writer = journal.write()) {
          ended.forEach(writer::unmark);
        }
      }
    } catch (Failure failure) {
      LOG.debug("could not forget an alert: {}", failure.getMessage());
    }
  }

  private String prefix() {
    return "alert:" + digest(scope) + ":";
  }

  private String key(String cause) {
    return prefix() + digest(cause);
  }

  private static UUID digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8));
  }
}
