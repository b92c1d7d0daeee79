package org.sievewatch.agent.adapter.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.ports.StateReader;

class WatcherLockTest {
  @TempDir Path folder;

  static void aReaderSeesTheWatcher(String place, Journal journal) {
    try (StateReader state = States.openReadOnly(place)) {
      JournalReader reader = state.journal("imap.example.org", "me");
      CompletableFuture<Void> asking =
          CompletableFuture.runAsync(
              () -> {
                for (int i = 0; i < 100; i++) {
                  reader.watched();
                }
              });
      for (int i = 0; i < 100; i++) {
        journal.tryWatch().orElseThrow().close();
      }
      asking.join();
      Journal.Hold hold = journal.tryWatch().orElseThrow();
      assertThat(reader.watched()).isTrue();
      assertThat(state.journal("imap.example.org", "you").watched()).isFalse();
      hold.close();
      assertThat(reader.watched()).isFalse();
    }
  }

  @Test
  void aReaderSeesTheWatcherAndNeverTurnsOneAway() {
    String place = folder.resolve("state.db").toString();
    try (State state = States.open(place)) {
      aReaderSeesTheWatcher(place, state.journal("imap.example.org", "me"));
    }
  }
}
