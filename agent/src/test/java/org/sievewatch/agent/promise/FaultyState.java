package org.sievewatch.agent.promise;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Set;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;

/** The real state, with a hook before and after each write. */
final class FaultyState {
  /** Hears of each write by its method's name, and may throw in its place. */
  interface Hook {
    Hook NONE = (write, done) -> {};

    void at(String write, boolean done);
  }

  private static final Set<String> NO_WRITES = Set.of("begin", "confirm", "close");

  private FaultyState() {}

  /** {@code check} runs before every call but {@code close}, since a lock dies with its process. */
  static State around(State real, Runnable check, Hook hook) {
    return wrap(State.class, real, check, hook);
  }

  static Failure diskFull() {
    return new Failure(Problem.Severity.DEFERRED, "disk", "the disk is full", null);
  }

  private static <T> T wrap(Class<T> type, T real, Runnable check, Hook hook) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              String name = method.getName();
              if (!name.equals("close")) {
                check.run();
              } else if (type == State.class) {
                return null;
              }
              Hook heard =
                  type == Journal.Writer.class && !NO_WRITES.contains(name) ? hook : Hook.NONE;
              heard.at(name, false);
              Object result;
              try {
                result = method.invoke(real, arguments);
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
              heard.at(name, true);
              if (result instanceof Journal journal) {
                return wrap(Journal.class, journal, check, hook);
              }
              return result instanceof Journal.Writer writer
                  ? wrap(Journal.Writer.class, writer, check, hook)
                  : result;
            }));
  }
}
