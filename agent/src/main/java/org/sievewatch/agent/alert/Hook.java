package org.sievewatch.agent.alert;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Semaphore;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.secrets.ShellCommand;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code on_error} command. */
public final class Hook {
  private static final Logger LOG = LoggerFactory.getLogger(Hook.class);
  private static final Duration LIMIT = Duration.ofSeconds(30);

  private final Settings settings;
  private final Map<String, String> env;

  /** A server that fails for a thousand accounts must not start a thousand shells at once. */
  private final Semaphore running = new Semaphore(4);

  public Hook(Settings settings, Map<String, String> env) {
    this.settings = settings;
    this.env = env;
  }

  boolean configured() {
    return settings.onError().isPresent();
  }

  /** Runs the command, if there is one, with the problem as its input. True if it succeeded. */
  public boolean tell(Problem problem) {
    if (!configured()) {
      return false;
    }
    try {
      running.acquire();
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      return false;
    }
    try {
      // A command may well print its input, which can hold a sender's text.
      String input = problem.text().replaceAll("[\\p{Cc}&&[^\\n\\t]]", "\uFFFD") + "\n";
      ShellCommand.Result result =
          ShellCommand.run(settings.onError().orElseThrow(), settings.folder(), env, input, LIMIT);
      if (!result.ok() && !Thread.currentThread().isInterrupted()) {
        LOG.warn(
            "the on_error command {}; it will be tried again. Try it by hand, with some text as its input. {}",
            result.timedOut() ? "did not end within 30 seconds" : "exited " + result.code(),
            result.err().lines().findFirst().orElse(""));
      }
      return result.ok();
    } finally {
      running.release();
    }
  }
}
