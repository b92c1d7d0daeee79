package org.sievewatch.agent.daemon;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.Settings;

/** A configuration whose script files all mail into Done, and whose alerts go to a file. */
final class DaemonRig implements AutoCloseable {
  private final Path folder;
  private final Deque<AutoCloseable> open = new ArrayDeque<>();
  private volatile String toml = "on_error = 'cat >> alerts'\n";

  DaemonRig(Path folder) throws IOException {
    this.folder = folder;
    Files.writeString(folder.resolve("filter.sieve"), "require \"fileinto\"; fileinto \"Done\";");
    Files.writeString(folder.resolve("alerts"), "");
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollInterval(Duration.ofMillis(20))
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(assertion);
  }

  void replace(String text, String with) {
    toml = toml.replace(text, with);
  }

  void setting(String line) {
    toml = line + "\n" + toml;
  }

  /** Adds an account, on a server of its own. */
  ScriptedImap account(String name, String host, String... settings) {
    ScriptedImap server = new ScriptedImap();
    open.push(server);
    toml +=
        """
        [accounts.%s]
        address = '%s'
        script = 'filter.sieve'
        first_run = 'all'
        imap = { host = '%s', port = %d, security = 'none', password = '%s' }
        %s
        """
            .formatted(
                name,
                ScriptedImap.USER,
                host,
                server.port(),
                ScriptedImap.PASSWORD,
                String.join("\n", settings));
    return server;
  }

  Daemon start(Clock clock) {
    Daemon daemon = Daemon.start(assemble(clock).daemonSetup(), PassListener.NONE);
    open.push(daemon);
    return daemon;
  }

  /** Starts a daemon that follows the configuration whenever it is asked to reload. */
  Daemon startFollowing() {
    Daemon daemon =
        Daemon.start(assemble(Clock.systemUTC()).daemonSetup(), this::reread, PassListener.NONE);
    open.push(daemon);
    return daemon;
  }

  private Settings reread() {
    try {
      return Configuration.parse(toml, folder);
    } catch (InvalidConfiguration broken) {
      throw Failure.misconfigured(broken.getMessage());
    }
  }

  Problem.Severity once() {
    return once(Clock.systemUTC());
  }

  Problem.Severity once(Clock clock) {
    try (Wiring wiring = assemble(clock)) {
      return PassReport.worst(RunOnce.run(wiring.daemonSetup(), PassListener.NONE));
    }
  }

  List<String> alerts() throws IOException {
    return Files.readAllLines(folder.resolve("alerts"));
  }

  Wiring assemble(Clock clock) {
    Wiring wiring =
        Wiring.open(
            Configuration.parse(toml, folder),
            ProcessContext.of(
                Map.of("XDG_STATE_HOME", folder.toString(), "HOME", folder.toString()), clock),
            ProgressListener.NONE);
    open.push(wiring);
    return wiring;
  }

  @Override
  public void close() throws IOException {
    try {
      for (AutoCloseable part : open) {
        part.close();
      }
    } catch (Exception failed) {
      throw new IOException(failed);
    }
  }
}
