package org.sievewatch.agent.adapter.programs;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Copies one output of a process to a stream, up to a limit. It runs on a thread of its own. */
final class PipeReader implements Runnable {
  private final InputStream pipe;
  private final OutputStream target;
  private final long most;
  private final CountDownLatch ended = new CountDownLatch(1);
  private long received;
  private boolean detached;
  private @Nullable Throwable fault;

  PipeReader(InputStream pipe, OutputStream target, long most) {
    this.pipe = pipe;
    this.target = target;
    this.most = most;
  }

  @Override
  public void run() {
    try (pipe) {
      byte[] buffer = new byte[16 << 10];
      int count = pipe.read(buffer);
      while (count >= 0 && pass(buffer, count)) {
        count = pipe.read(buffer);
      }
    } catch (IOException | RuntimeException | OutOfMemoryError failed) {
      synchronized (this) {
        fault = failed;
      }
    } finally {
      ended.countDown();
    }
  }

  private synchronized boolean pass(byte[] buffer, int count) throws IOException {
    if (detached) {
      return false;
    }
    target.write(buffer, 0, (int) Math.min(count, most - received));
    received += count;
    return !overflowed();
  }

  boolean awaitEnd(long millis) throws InterruptedException {
    return ended.await(millis, TimeUnit.MILLISECONDS);
  }

  synchronized long received() {
    return received;
  }

  synchronized boolean overflowed() {
    return received > most;
  }

  synchronized boolean stoppedEarly() {
    return overflowed() || fault != null;
  }

  /** Throws if a part of the output was lost. */
  synchronized void rethrow() throws IOException {
    if (fault != null) {
      throw fault instanceof IOException failed ? failed : new IOException(fault);
    }
  }

  /** From now on the stream is left alone, whoever still holds the pipe. */
  synchronized void detach() {
    detached = true;
  }
}
