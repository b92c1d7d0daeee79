package org.sievewatch.app.cli.filing;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.IntSupplier;
import org.sievewatch.app.cli.terminal.Shell;
import org.slf4j.LoggerFactory;

/**
 * Lets SIGTERM and Ctrl-C end a command in order, and with its own exit code. The JVM would exit
 * with 143 or 130, so the hook waits for the command and then halts.
 */
final class Signals {
  private static final Duration GRACE = Duration.ofSeconds(8);

  private Signals() {}

  /**
   * Has SIGHUP run this, in a thread of its own, instead of ending the process. Java has no public
   * API for that. It keeps {@code sun.misc.Signal} for the purpose (JEP 260), but javac warns of
   * any use by name, so it is reached by reflection.
   */
  static void onHangUp(Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      signal
          .getMethod("handle", signal, handler)
          .invoke(
              null,
              signal.getConstructor(String.class).newInstance("HUP"),
              MethodHandleProxies.asInterfaceInstance(
                  handler, MethodHandles.dropArguments(run, 0, signal)));
    } catch (ReflectiveOperationException noSuchSignal) {
      // Windows has none. A changed file is noticed all the same.
      LoggerFactory.getLogger(Signals.class).debug("SIGHUP cannot be handled here", noSuchSignal);
    }
  }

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
