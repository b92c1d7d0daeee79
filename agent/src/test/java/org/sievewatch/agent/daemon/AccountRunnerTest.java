package org.sievewatch.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.daemon.DaemonRig.eventually;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.testing.imap.ScriptedImap;

class AccountRunnerTest {
  @TempDir Path folder;

  @Test
  void oneAccountStopsAndStartsWhileAnotherGoesOn() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap one = rig.account("one", "127.0.0.1");
      ScriptedImap two = rig.account("two", "localhost");
      DaemonSetup setup = rig.assemble(Clock.systemUTC()).daemonSetup();
      AccountRunner first = start(setup, 0);
      AccountRunner second = start(setup, 1);

      AccountRunner.stopAll(List.of(first));
      one.account().deliver("waits");
      two.account().deliver("goes on");

      eventually(() -> assertThat(two.account().contents()).containsExactly("Done: goes on"));
      assertThat(one.account().contents()).containsExactly("INBOX: waits");

      AccountRunner again = start(setup, 0);
      eventually(() -> assertThat(one.account().contents()).containsExactly("Done: waits"));
      AccountRunner.stopAll(List.of(again, second));
    }
  }

  @Test
  void aWatchThatThrowsIsStartedAgain() throws IOException {
    AtomicBoolean broken = new AtomicBoolean(true);
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap server = rig.account("one", "127.0.0.1");
      DaemonSetup real = rig.assemble(Clock.systemUTC()).daemonSetup();
      // The clock is first read outside any pass, where nothing else catches a fault.
      Clock failingOnce =
          ((InstantSource)
                  () -> {
                    if (broken.getAndSet(false)) {
                      throw new IllegalStateException("a fault of the program's own");
                    }
                    return Instant.now();
                  })
              .withZone(ZoneOffset.UTC);
      server.account().deliver("a");

      AccountRunner runner =
          start(
              new DaemonSetup(
                  real.settings(), real.state(), real.env(), failingOnce, real.newFilter()),
              0);

      eventually(() -> assertThat(server.account().contents()).containsExactly("Done: a"));
      assertThat(broken).isFalse();
      AccountRunner.stopAll(List.of(runner));
    }
  }

  private static AccountRunner start(DaemonSetup setup, int account) {
    AccountRunner runner =
        new AccountRunner(
            DaemonContext.plain(setup, PassListener.NONE), setup.newFilters().get(account));
    runner.start(runner.journal().tryWatch().orElseThrow());
    return runner;
  }
}
