package org.sievewatch.app.cli.filing;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.sievewatch.app.cli.terminal.Shell;

/**
 * Lets SIGTERM and Ctrl-C end a command in order, and with its own exit code. The JVM would exit
 * with 143 or 130, so the hook waits for the command and then halts.
 */
final class Signals {
  private static final Duration GRACE = Duration.ofSeconds(8);

  private Signals() {}

  /**
   * Runs the command; a signal calls {@code stop}. If the command has not ended soon after, the
   * journal has its work.
   */
  static int guard(Shell shell, Runnable stop, int ifCutShort, IntSupplier command) {
    CompletableFuture<Integer> code = new CompletableFuture<>();
    Thread hook =
        new Thread(
            () -> {
              stop.run();
              int status =
                  code.completeOnTimeout(ifCutShort, GRACE.toMillis(), TimeUnit.MILLISECONDS)
                      .join();
              shell.out().flush();
              Runtime.getRuntime().halt(status);
            },
            "stop");
    Runtime.getRuntime().addShutdownHook(hook);
    try {
      int status = command.getAsInt();
      code.complete(status);
      return status;
    } finally {
      code.complete(ifCutShort);
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException signalled) {
        // The hook is running, and ends the process.
      }
    }
  }
}
