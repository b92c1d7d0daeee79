package org.sievewatch.agent.daemon.alert;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Executor;
import org.sievewatch.agent.adapter.programs.ShellCommand;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@code on_error} command. */
public final class OnErrorCommand {
  private static final Logger LOG = LoggerFactory.getLogger(OnErrorCommand.class);
  private static final Duration LIMIT = Duration.ofSeconds(30);

  private final Settings settings;
  private final Map<String, String> env;

  private final Executor executor;

  /** The command runs on {@code executor}. */
  public OnErrorCommand(Settings settings, Map<String, String> env, Executor executor) {
    this.executor = executor;
    this.settings = settings;
    this.env = env;
  }

  boolean configured() {
    return settings.onError().isPresent();
  }

  Executor executor() {
    return executor;
  }

  /** Where the state's own faults are remembered. */
  Path folder() {
    return Places.of(env)
        .stateFolder()
        .resolve("alerts")
        .resolve(SentAlerts.digest(settings.state()));
  }

  /** Runs the command with the problem as its input. True if it succeeded. */
  boolean tell(Problem problem) {
    // A command may well print its input, which can hold a sender's text.
    String input = SafeText.lines(problem.text()) + "\n";
    ShellCommand.Result result =
        ShellCommand.run(settings.onError().orElseThrow(), settings.folder(), env, input, LIMIT);
    if (!result.ok() && !Thread.currentThread().isInterrupted()) {
      LOG.warn(
          "the on_error command {}; it will be tried again. Try it by hand, with some text as its input. {}",
          result.timedOut() ? "did not end within 30 seconds" : "exited " + result.code(),
          result.err().lines().findFirst().orElse(""));
    }
    return result.ok();
  }
}
