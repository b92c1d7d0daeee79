package org.sievewatch.agent.adapter.programs;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.slf4j.LoggerFactory;

/**
 * A process that has been started, with its three pipes.
 *
 * <p>Reading or writing a pipe can block for as long as any process holds its other end, so each
 * pipe has a thread of its own. The caller's thread only waits, and it alone reads the input, which
 * may come from a connection that belongs to it.
 */
final class ChildProcess {
  private static final int CHUNK = 64 << 10;
  private static final long POLL_MILLIS = 20;

  /** Why the wait has ended. */
  enum End {
    EXITED,
    TIMED_OUT,
    TOO_MUCH_OUTPUT,
    INTERRUPTED
  }

  private final Process process;
  private final PipeReader out;
  private final PipeReader err;
  private final ExecutorService writer = Executors.newSingleThreadExecutor(ChildProcess::thread);
  private long deadline;

  ChildProcess(Process process, OutputStream output, long mostOutput, OutputStream errors) {
    this.process = process;
    this.out = new PipeReader(process.getInputStream(), output, mostOutput);
    this.err = new PipeReader(process.getErrorStream(), errors, Long.MAX_VALUE);
    thread(out).start();
    thread(err).start();
  }

  /**
   * Feeds the process, and waits for its exit and its output. Unless it has exited, it is killed
   * with its descendants. Afterwards nothing more is written to the two streams.
   *
   * @param quiet how long to wait on a silent pipe that a descendant has kept open after the exit
   * @throws IOException if the input could not be read, or the output not be written
   */
  End await(InputStream input, Duration limit, Duration quiet) throws IOException {
    deadline = System.nanoTime() + TimeUnit.NANOSECONDS.convert(limit);
    try {
      feed(input);
      while (!mustStop() && process.isAlive()) {
        process.waitFor(POLL_MILLIS, TimeUnit.MILLISECONDS);
      }
      boolean whole = !process.isAlive() && awaitOutput(quiet);
      out.rethrow();
      return out.overflowed() ? End.TOO_MUCH_OUTPUT : whole ? End.EXITED : End.TIMED_OUT;
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      return End.INTERRUPTED;
    } finally {
      if (process.isAlive()) {
        ProcessTree.kill(process.toHandle());
      }
      out.detach();
      err.detach();
      // This comes after the kill, so that no process takes a part of its input for the whole.
      writer.execute(this::closeInput);
      writer.shutdown();
    }
  }

  private void feed(InputStream input) throws IOException, InterruptedException {
    while (true) {
      long before = System.nanoTime();
      byte[] chunk = input.readNBytes(CHUNK);
      // A slow mail server is not the program's fault.
      deadline += System.nanoTime() - before;
      if (chunk.length == 0) {
        writer.execute(this::closeInput);
        return;
      }
      if (!write(chunk)) {
        return;
      }
    }
  }

  /** False if the process takes no more. */
  private boolean write(byte[] chunk) throws InterruptedException {
    Future<Boolean> written =
        writer.submit(
            () -> {
              process.getOutputStream().write(chunk);
              process.getOutputStream().flush();
              return true;
            });
    while (!mustStop() && process.isAlive()) {
      try {
        return written.get(POLL_MILLIS, TimeUnit.MILLISECONDS);
      } catch (ExecutionException closedByTheProcess) {
        return false;
      } catch (TimeoutException notYet) {
        // The pipe is full, so the limits are checked again.
      }
    }
    return false;
  }

  /**
   * False if output was still coming at the deadline. Silence is counted in polls and not by the
   * clock, so that a pause of this whole process cannot cut the output short.
   */
  private boolean awaitOutput(Duration quiet) throws InterruptedException {
    long mostPolls = quiet.toMillis() / POLL_MILLIS;
    long silentPolls = 0;
    while (silentPolls < mostPolls) {
      long received = out.received();
      if (out.awaitEnd(POLL_MILLIS) && err.awaitEnd(POLL_MILLIS)) {
        return true;
      }
      boolean silent = out.received() == received;
      if (!silent && mustStop()) {
        return false;
      }
      silentPolls = silent ? silentPolls + 1 : 0;
    }
    return true;
  }

  private boolean mustStop() {
    return out.stoppedEarly() || System.nanoTime() - deadline > 0;
  }

  private void closeInput() {
    try {
      process.getOutputStream().close();
    } catch (IOException closed) {
      LoggerFactory.getLogger(ChildProcess.class).debug("a program did not read all of its input");
    }
  }

  private static Thread thread(Runnable work) {
    Thread thread = new Thread(work, "program-pipe");
    thread.setDaemon(true);
    return thread;
  }
}
