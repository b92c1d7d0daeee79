package org.sievewatch.app.cli.options;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.CountDownLatch;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.app.cli.terminal.Browser;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Places;
import picocli.CommandLine.Option;

/** The options of {@code console} and {@code demo --console}, and how both show their link. */
public final class ConsoleOptions {

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The console's port on this machine (default: any free one).")
  private int port;

  @Option(names = "--no-open", description = "Only print the console's link, and start no browser.")
  private boolean noOpen;

  private record SignInLink(String url) {}

  public boolean given() {
    return port != 0 || noOpen;
  }

  public int port() {
    if (port < 0 || port > 65535) {
      throw Failure.misconfigured("--port must be from 1 to 65535.");
    }
    return port;
  }

  /** Shows the link, and waits for a signal, which runs {@code stop}. */
  public int serve(Shell shell, OutputOptions output, URI link, Runnable stop) {
    // The JVM would exit with 143 or 130, though to be stopped is how this command ends.
    Thread hook =
        new Thread(
            () -> {
              try {
                stop.run();
              } finally {
                Runtime.getRuntime().halt(0);
              }
            },
            "stop");
    Runtime.getRuntime().addShutdownHook(hook);
    show(
        shell, output, link, "The console is open until you press Ctrl-C. This link signs you in:");
    try {
      new CountDownLatch(1).await();
    } catch (InterruptedException stopped) {
      Runtime.getRuntime().removeShutdownHook(hook);
      stop.run();
      Thread.currentThread().interrupt();
    }
    return 0;
  }

  public void show(Shell shell, OutputOptions output, URI link, String words) {
    if (output.json()) {
      shell.json(new SignInLink(link.toString()));
    } else {
      shell.say(words + "\n\n  " + link + "\n");
    }
    shell.out().flush();
    if (!noOpen) {
      open(shell, link);
    }
  }

  /**
   * Other users can read a command line, so the browser gets a private file that leads to the link.
   */
  private static void open(Shell shell, URI link) {
    // It stays, since a browser may start long after this command has ended. Its link ends with the
    // console.
    Path page = Places.of(shell.env()).stateFolder().resolve("open-console.html");
    try {
      PrivateFiles.replace(
          page,
          "<!doctype html><meta http-equiv=\"refresh\" content=\"0; url="
              + link
              + "\"><a href=\""
              + link
              + "\">Open the console</a>");
      Browser.open(shell, page.toUri());
    } catch (IOException unwritable) {
      shell.complain(
          "cannot write " + page + ": " + Failure.reason(unwritable) + ". Open the link yourself.");
    }
  }
}
