package org.sievewatch.agent.daemon.alert;

import java.time.Clock;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.engine.action.Mark;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** As marks in an account's journal. */
record SentAlertsInJournal(Journal journal, String scope, Clock clock) implements SentAlerts {
  private static final Logger LOG = LoggerFactory.getLogger(SentAlertsInJournal.class);

  @Override
  public boolean has(String cause) {
    try {
      return journal.marked(key(cause), clock.instant());
    } catch (Failure unreadable) {
      return false;
    }
  }

  @Override
  public void add(String cause) {
    try (Journal.Writer writer = journal.write()) {
      writer.record(List.of(), List.of(new Mark(key(cause), Instant.MAX)));
    } catch (Failure failure) {
      LOG.debug("could not remember an alert: {}", failure.getMessage());
    }
  }

  @Override
  public void keepOnly(Set<String> causes) {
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
    return "alert:" + SentAlerts.digest(scope) + ":";
  }

  private String key(String cause) {
    return prefix() + SentAlerts.digest(cause);
  }
}
