package org.sievewatch.agent.adapter.programs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Ends a process with all that it has started.
 *
 * <p>A process whose parent has exited is nobody's descendant any more. On Linux it can still be
 * found by its session, so a program is given a session of its own there.
 */
final class ProcessTree {
  private static final Path PROC = Path.of("/proc");
  private static final int MOST_ROUNDS = 200;
  private static final Optional<String> SETSID =
      Stream.of("/usr/bin/setsid", "/bin/setsid", "/run/current-system/sw/bin/setsid")
          .filter(file -> Files.isExecutable(Path.of(file)))
          .filter(file -> Files.exists(PROC.resolve("self/stat")))
          .findFirst();

  private ProcessTree() {}

  /** The command, so that it starts a session where it can. The process is still the program's. */
  static List<String> inOwnSession(List<String> command) {
    return Stream.concat(SETSID.stream(), command.stream()).toList();
  }

  /** Whether this exit is that of setsid, which could not become the program. */
  static boolean neverStarted(String program, int code, String errors) {
    return SETSID.isPresent()
        && (code == 126 || code == 127)
        && errors.startsWith("setsid: ")
        && errors.contains(program);
  }

  /** Kills the process if it still runs, its descendants, and the rest of a session that it led. */
  static void kill(ProcessHandle root) {
    if (root.isAlive()) {
      List<ProcessHandle> descendants = root.descendants().toList();
      root.destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
    }
    // A process can start another just before it dies, so this goes on until none is left.
    for (int round = 0; round < MOST_ROUNDS; round++) {
      List<ProcessHandle> left = sessionOf(root);
      if (left.isEmpty()) {
        return;
      }
      left.forEach(ProcessHandle::destroyForcibly);
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(2));
    }
  }

  private static List<ProcessHandle> sessionOf(ProcessHandle leader) {
    // Linux gives a number to a new process only when no session has it any more.
    boolean reused = ProcessHandle.of(leader.pid()).filter(now -> !now.equals(leader)).isPresent();
    if (SETSID.isEmpty() || reused) {
      return List.of();
    }
    String session = Long.toString(leader.pid());
    return ProcessHandle.allProcesses().filter(process -> runsIn(session, process)).toList();
  }

  /**
   * In proc_pid_stat(5), the name is followed by the state, the parent, the group and the session.
   */
  private static boolean runsIn(String session, ProcessHandle process) {
    try {
      String stat = Files.readString(PROC.resolve(process.pid() + "/stat"), ISO_8859_1);
      String[] fields = stat.substring(stat.lastIndexOf(')') + 1).strip().split(" ", 5);
      return fields.length == 5 && fields[3].equals(session) && !fields[0].equals("Z");
    } catch (IOException gone) {
      return false;
    }
  }
}
