package org.sievewatch.app.cli.filing;

import java.io.IOException;
import java.util.Optional;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.app.cli.options.ConsoleOptions;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.console.WebConsole;
import org.sievewatch.app.demo.ConsoleDemo;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code demo --console}. */
final class DemoConsoleOptions {
  @Option(names = "--console", description = "Open the web console on four weeks of invented mail.")
  private boolean console;

  @Mixin private ConsoleOptions options = new ConsoleOptions();

  boolean wanted() {
    if (!console && options.given()) {
      throw Failure.misconfigured("--port and --no-open go with --console.");
    }
    return console;
  }

  /** Serves it until a signal ends the process. */
  int serve(Shell shell, OutputOptions output) throws IOException {
    int port = options.port();
    ConsoleDemo demo = new ConsoleDemo(shell.process());
    try {
      WebConsole server =
          WebConsole.onLoopback(
              demo.config(), Optional.empty(), port, shell.process(), Optional.of(demo::deliver));
      return options.serve(
          shell,
          output,
          server.link(),
          () -> {
            server.close();
            demo.close();
          });
    } catch (Failure failure) {
      demo.close();
      throw failure;
    }
  }
}
