package org.sievewatch.agent.adapter.net;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/**
 * A socket whose writes time out too, and whose reads keep to an {@link ExchangeLimit}. One thread
 * stands guard for all, while any is writing.
 */
final class WriteTimeoutSocket extends Socket {
  /** The time-out is for each slice, so a slow line is no fault. */
  private static final int SLICE = 32 * 1024;

  private static final ScheduledThreadPoolExecutor GUARD = guard();

  private final int timeoutMillis;
  private final ExchangeLimit limit;
  private volatile boolean stalled;

  WriteTimeoutSocket(int timeoutMillis) {
    super(Proxy.NO_PROXY);
    this.timeoutMillis = timeoutMillis;
    this.limit = new ExchangeLimit(timeoutMillis);
  }

  ExchangeLimit limit() {
    return limit;
  }

  @Override
  public InputStream getInputStream() throws IOException {
    return new FilterInputStream(super.getInputStream()) {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        limit.beforeRead();
        long start = System.nanoTime();
        int count = in.read(into, offset, length);
        limit.afterRead(count, System.nanoTime() - start);
        return count;
      }
    };
  }

  private static ScheduledThreadPoolExecutor guard() {
    ScheduledThreadPoolExecutor guard =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread thread = new Thread(task, "sievewatch-write-guard");
              thread.setDaemon(true);
              return thread;
            });
    guard.setRemoveOnCancelPolicy(true);
    guard.setKeepAliveTime(10, TimeUnit.SECONDS);
    guard.allowCoreThreadTimeOut(true);
    return guard;
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    OutputStream plain = super.getOutputStream();
    return new OutputStream() {
      @Override
      public void write(int octet) throws IOException {
        write(new byte[] {(byte) octet}, 0, 1);
      }

      @Override
      public void write(byte[] octets, int offset, int length) throws IOException {
        for (int done = 0; done < length; done += SLICE) {
          writeInTime(plain, octets, offset + done, Math.min(SLICE, length - done));
        }
      }

      @Override
      public void close() throws IOException {
        plain.close();
      }
    };
  }

  private void writeInTime(OutputStream plain, byte[] octets, int offset, int length)
      throws IOException {
    Future<?> alarm = GUARD.schedule(this::giveUp, timeoutMillis, TimeUnit.MILLISECONDS);
    try {
      plain.write(octets, offset, length);
      limit.wrote();
    } catch (IOException broken) {
      throw stalled ? new SocketTimeoutException("the server stopped reading") : broken;
    } finally {
      alarm.cancel(false);
    }
  }

  private void giveUp() {
    stalled = true;
    drop();
  }

  void drop() {
    try {
      close();
    } catch (IOException ignored) {
      // The descriptor is released all the same.
    }
  }
}
