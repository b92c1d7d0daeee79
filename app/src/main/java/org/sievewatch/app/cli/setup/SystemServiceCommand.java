package org.sievewatch.app.cli.setup;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Server;
import org.sievewatch.config.Settings;
import org.sievewatch.config.Smtp;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "service",
    description = {
      "Print a service definition that runs sievewatch in the background.",
      "It installs nothing. The steps to do that go to standard error."
    },
    footer = {
      "",
      "Examples:",
      "  mkdir -p ~/.config/systemd/user",
      "  sievewatch service > ~/.config/systemd/user/sievewatch.service",
      "  sievewatch service > ~/Library/LaunchAgents/org.sievewatch.plist"
    })
final class SystemServiceCommand implements Runnable {
  private record Printed(String system, String definition) {}

  // A service has none of the shell's. With another XDG_STATE_HOME, it would start a new state.
  private static final List<String> CARRIED =
      List.of("PATH", "JAVA_HOME", "XDG_STATE_HOME", "XDG_CACHE_HOME");

  private final Shell shell;

  @Option(
      names = "--for",
      paramLabel = "SYSTEM",
      description = "systemd, launchd or windows (default: this system's).")
  private @Nullable String system;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  SystemServiceCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public void run() {
    // The definition is of use before there is a configuration, but not with a broken one.
    Path config = ConfigFiles.locate(shell, accounts).toAbsolutePath().normalize();
    List<String> warnings =
        Files.notExists(config)
            ? List.of(
                "there is no configuration at " + config + " yet. `sievewatch init` writes one.")
            : missingSecrets(ConfigFiles.load(shell, accounts));
    List<String> command = new ArrayList<>(launcher());
    command.addAll(List.of("run", "--config", config.toString()));
    accounts.account().ifPresent(name -> command.addAll(List.of("--account", name)));
    Map<String, String> env = new TreeMap<>(shell.env());
    env.keySet().retainAll(CARRIED);

    String chosen = system == null ? thisSystem() : system;
    SystemServiceDefinition definition =
        switch (chosen) {
          case "systemd" -> SystemServiceDefinition.systemd(command, env);
          case "launchd" ->
              SystemServiceDefinition.launchd(
                  command, env, shell.env().getOrDefault("HOME", System.getProperty("user.home")));
          case "windows" ->
              SystemServiceDefinition.windows(command, System.getProperty("user.name"));
          default ->
              throw Failure.misconfigured(
                  "--for takes systemd, launchd or windows, not \"" + chosen + "\".");
        };
    if (output.json()) {
      shell.json(new Printed(chosen, definition.text()));
    } else {
      shell.say(definition.text());
      definition.steps().forEach(step -> Remarks.hint(shell, output, step));
    }
    warnings.forEach(shell::complain);
  }

  private static String thisSystem() {
    String os = System.getProperty("os.name");
    return os.startsWith("Windows") ? "windows" : os.startsWith("Mac") ? "launchd" : "systemd";
  }

  private static List<String> launcher() {
    String script = System.getProperty("sievewatch.launcher");
    if (script == null) {
      throw Failure.misconfigured(
          "a service needs the launcher's path. Run this as `bin/sievewatch service`.");
    }
    return List.of(Path.of(script).toAbsolutePath().normalize().toString());
  }

  private static List<String> missingSecrets(Settings settings) {
    return settings.accounts().stream()
        .flatMap(
            account ->
                Stream.concat(Stream.of(account.imap()), account.smtp().map(Smtp::server).stream()))
        .map(Server::secret)
        .filter(Secret.Variable.class::isInstance)
        .map(secret -> ((Secret.Variable) secret).name())
        .distinct()
        .map(
            name ->
                "the service will not have "
                    + name
                    + ", which password_env names. Use password_command or password_file instead.")
        .toList();
  }
}
