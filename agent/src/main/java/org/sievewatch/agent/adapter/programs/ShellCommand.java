package org.sievewatch.agent.adapter.programs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Runs a line of the user's through the system's shell. */
public final class ShellCommand {
  static final boolean WINDOWS = System.getProperty("os.name", "").startsWith("Windows");

  private static final int KEPT = 64 << 10;
  private static final Duration LAST_OUTPUT = Duration.ofSeconds(2);

  /**
   * How a command ended, with the first 64 KiB of each output.
   *
   * @param code -1 if it could not be started or did not end
   */
  public record Result(int code, String out, String err, boolean timedOut) {
    public boolean ok() {
      return code == 0;
    }

    @Override
    public String toString() {
      return "Result[code=" + code + ", timedOut=" + timedOut + "]";
    }
  }

  private ShellCommand() {}

  /**
   * Runs the line, and past the limit ends it and its children.
   *
   * @param env is added to this process's environment
   */
  public static Result run(
      String line, Path folder, Map<String, String> env, String input, Duration limit) {
    ProcessBuilder builder =
        new ProcessBuilder(
                WINDOWS ? List.of("cmd.exe", "/d", "/c", line) : List.of("/bin/sh", "-c", line))
            .directory(folder.toFile());
    // Putting a variable back would spoil one that is not in the locale's encoding.
    env.forEach(
        (name, value) -> {
          if (!value.equals(System.getenv(name))) {
            builder.environment().put(name, value);
          }
        });
    Process process;
    try {
      process = builder.start();
    } catch (IOException unstartable) {
      return new Result(-1, "", String.valueOf(unstartable.getMessage()), false);
    }
    FirstBytes out = new FirstBytes(KEPT);
    FirstBytes err = new FirstBytes(KEPT);
    try {
      // What the command leaves running, such as gpg's agent, is meant to stay.
      ChildProcess.End end =
          new ChildProcess(process, out, Long.MAX_VALUE, err)
              .await(new ByteArrayInputStream(input.getBytes(UTF_8)), limit, LAST_OUTPUT);
      return end == ChildProcess.End.EXITED
          ? new Result(process.exitValue(), out.text(), err.text(), false)
          : new Result(-1, "", err.text(), true);
    } catch (IOException unreadable) {
      return new Result(-1, "", String.valueOf(unreadable.getMessage()), false);
    }
  }
}
