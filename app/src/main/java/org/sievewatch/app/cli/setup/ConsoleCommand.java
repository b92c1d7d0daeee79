package org.sievewatch.app.cli.setup;

import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.options.ConsoleOptions;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.console.ConsoleLink;
import org.sievewatch.app.console.WebConsole;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "console",
    description =
        "Open the web console: make rules without writing Sieve, and see what they would do.",
    sortOptions = false)
final class ConsoleCommand implements Callable<Integer> {
  private final Shell shell;
  @Mixin private ConsoleOptions options = new ConsoleOptions();
  @Mixin private AccountOptions accounts = new AccountOptions();
  @Mixin private OutputOptions output = new OutputOptions();

  ConsoleCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    Path config = ConfigFiles.locate(shell, accounts);
    Optional<URI> served =
        Files.notExists(config)
            ? Optional.empty()
            : ConsoleLink.ofDaemon(ConfigFiles.load(shell, accounts), shell.env());
    if (served.isPresent()) {
      options.show(
          shell, output, served.get(), "The daemon serves the console. This link signs you in:");
      return 0;
    }
    WebConsole console =
        WebConsole.onLoopback(
            config, accounts.account(), options.port(), shell.process(), Optional.empty());
    return options.serve(shell, output, console.link(), console::close);
  }
}
