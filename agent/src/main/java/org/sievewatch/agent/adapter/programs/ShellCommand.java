package org.sievewatch.agent.adapter.programs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.slf4j.LoggerFactory;

/** Runs a line of the user's through the system's shell. */
public final class ShellCommand {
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
    boolean windows = System.getProperty("os.name", "").startsWith("Windows");
    ProcessBuilder builder =
        new ProcessBuilder(
                windows ? List.of("cmd.exe", "/d", "/c", line) : List.of("/bin/sh", "-c", line))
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
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    List<Thread> readers =
        List.of(
            pump(() -> drain(process.getInputStream(), out)),
            pump(() -> drain(process.getErrorStream(), err)));
    pump(() -> feed(process.getOutputStream(), input));
    try {
      if (process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
        // An agent that the command started, such as gpg's, can hold its pipes open forever.
        for (Thread reader : readers) {
          reader.join(LAST_OUTPUT.toMillis());
        }
        return new Result(process.exitValue(), out.toString(UTF_8), err.toString(UTF_8), false);
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
    List<ProcessHandle> children = process.descendants().toList();
    process.toHandle().destroyForcibly();
    children.forEach(ProcessHandle::destroyForcibly);
    return new Result(-1, "", err.toString(UTF_8), true);
  }

  private interface Pipe {
    void work() throws IOException;
  }

  private static Thread pump(Pipe pipe) {
    Thread thread =
        new Thread(
            () -> {
              try {
                pipe.work();
              } catch (IOException closed) {
                LoggerFactory.getLogger(ShellCommand.class)
                    .debug("a command closed its pipe early");
              }
            },
            "shell-command");
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  private static void feed(OutputStream pipe, String input) throws IOException {
    try (pipe) {
      pipe.write(input.getBytes(UTF_8));
    }
  }

  private static void drain(InputStream pipe, ByteArrayOutputStream kept) throws IOException {
    try (pipe) {
      byte[] buffer = new byte[4096];
      for (int count = pipe.read(buffer); count >= 0; count = pipe.read(buffer)) {
        kept.write(buffer, 0, Math.min(count, KEPT - kept.size()));
      }
    }
  }
}
