package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.sievewatch.agent.daemon.Daemon;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.config.Account;

/** Months of the daemon's life: what it holds must not grow. */
@Tag("long")
class SoakTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private record Holdings(long threads, long files, long heap) {}

  private final Semaphore filed = new Semaphore(0);
  private int delivered;
  private int reconnects;

  @Test
  void threadsSocketsAndHeapStayFlatOver10000PassesAnd1000Reconnects() throws InterruptedException {
    PassListener listener =
        new PassListener() {
          @Override
          public void done(Account account, Entry entry) {
            filed.release(entry.open() ? 0 : 1);
          }
        };
    try (Rig rig = new Rig(BENCH).filtering("if body :contains \"text\" { fileinto \"A\"; }")) {
      Daemon daemon = Daemon.start(rig.agent.assemble().daemonSetup(), listener);
      try (daemon) {
        live(rig, 1_000);
        Holdings warm = holdings(rig);
        reconnects = 0;
        live(rig, 10_000);
        Holdings old = holdings(rig);
        assertThat(reconnects).isGreaterThanOrEqualTo(1_000);
        assertThat(old.threads()).isLessThanOrEqualTo(warm.threads() + 2);
        assertThat(old.files()).isLessThanOrEqualTo(warm.files() + 2);
        assertThat(old.heap() - warm.heap()).as("bytes gained").isLessThan(1_000_000);
      }
    }
  }

  private void live(Rig rig, int passes) throws InterruptedException {
    for (int pass = 0; pass < passes; pass++) {
      String subject = "m" + delivered++;
      rig.imap.resetCounts();
      synchronized (rig.account) {
        if (pass % 10 == 0) {
          rig.imap.dropConnections();
        }
        rig.deliver(subject);
      }
      assertThat(filed.tryAcquire(1, TimeUnit.MINUTES)).as("%s is filed", subject).isTrue();
      assertThat(rig.visible()).containsExactly("A: " + subject);
      rig.account.delete("A", subject);
      reconnects += rig.imap.connections();
    }
  }

  private static Holdings holdings(Rig rig) {
    Awaitility.await()
        .pollInSameThread()
        .until(() -> rig.imap.idling() && rig.imap.openConnections() == 1);
    System.gc();
    long files =
        ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
            ? unix.getOpenFileDescriptorCount()
            : 0;
    return new Holdings(
        ManagementFactory.getThreadMXBean().getThreadCount(),
        files,
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed());
  }
}
