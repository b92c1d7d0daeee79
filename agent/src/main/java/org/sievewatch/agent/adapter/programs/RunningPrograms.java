package org.sievewatch.agent.adapter.programs;

import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Keeps programs from outliving this process. They have sessions of their own, so a Ctrl-C or a
 * signal to the process group does not reach them.
 */
final class RunningPrograms {
  /** A program that finishes leaves no doubt, so it gets as long as a daemon gives its passes. */
  private static final Duration GRACE = Duration.ofSeconds(5);

  private static final Set<ProcessHandle> RUNNING = ConcurrentHashMap.newKeySet();

  static {
    try {
      Runtime.getRuntime().addShutdownHook(new Thread(RunningPrograms::endAll, "end-programs"));
    } catch (IllegalStateException alreadyStopping) {
      // Only a command that stops in good order is still at work now, and it ends its own programs.
    }
  }

  private RunningPrograms() {}

  static Process start(ProcessBuilder builder) throws IOException {
    Process process = builder.start();
    RUNNING.add(process.toHandle());
    return process;
  }

  /** Kills what is left of a program and of all that it has started. */
  static void end(Process process) {
    ProcessTree.kill(process.toHandle());
    RUNNING.remove(process.toHandle());
  }

  private static void endAll() {
    long start = System.nanoTime();
    while (!RUNNING.isEmpty() && System.nanoTime() - start < GRACE.toNanos()) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
    }
    RUNNING.forEach(ProcessTree::kill);
  }
}
