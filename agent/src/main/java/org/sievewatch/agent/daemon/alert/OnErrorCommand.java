package org.sievewatch.agent.daemon.alert;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import org.sievewatch.agent.adapter.programs.ShellCommand;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What {@code on_error} names: a command, or a webhook. */
public final class OnErrorCommand {
  private static final Logger LOG = LoggerFactory.getLogger(OnErrorCommand.class);
  private static final Duration LIMIT = Duration.ofSeconds(30);

  private final Settings settings;
  private final Map<String, String> env;

  private final Executor executor;

  /** By the account that has it, in the order of the file. Empty for a command. */
  private final Map<String, OnErrorWebhook> webhooks;

  /** Whose problems these are; empty for those of the state and the configuration. */
  private final String account;

  /** Problems are told on {@code executor}. */
  public OnErrorCommand(
      Settings settings, Map<String, String> env, Clock clock, Executor executor) {
    this.executor = executor;
    this.settings = settings;
    this.env = env;
    this.account = "";
    this.webhooks = new LinkedHashMap<>();
    settings
        .onErrorWebhooks()
        .forEach(
            (owner, webhook) ->
                webhooks.put(owner, new OnErrorWebhook(owner, webhook, env, clock)));
  }

  private OnErrorCommand(OnErrorCommand shared, String account) {
    this.executor = shared.executor;
    this.settings = shared.settings;
    this.env = shared.env;
    this.account = account;
    this.webhooks = shared.webhooks;
  }

  /** For an account's problems, which go to its own webhook if it has one of the name. */
  public OnErrorCommand forAccount(String name) {
    return new OnErrorCommand(this, name);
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

  /** Posts the problem, or runs the command with it as its input. True if that succeeded. */
  boolean tell(Problem problem) {
    if (!webhooks.isEmpty()) {
      OnErrorWebhook first = webhooks.values().iterator().next();
      return webhooks.getOrDefault(account, first).tell(account, problem.text());
    }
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
