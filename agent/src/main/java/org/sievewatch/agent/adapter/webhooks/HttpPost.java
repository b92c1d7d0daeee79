package org.sievewatch.agent.adapter.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpRetryException;
import java.net.HttpURLConnection;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One POST, on a connection of its own.
 *
 * <p>This uses {@link HttpURLConnection} because it connects in a step of its own. So a failure
 * before the request, which is safe to repeat, is never mistaken for one after it. Its timeouts
 * hold only for single reads, so each step runs on a thread that the caller can give up on.
 */
final class HttpPost implements AutoCloseable {
  private static final int KEPT_REPLY = 2048;

  private final HttpURLConnection connection;
  private final byte[] body;
  private final Duration limit;

  /** The status and the headers. They decide, even if the body never comes. */
  private volatile @Nullable WebhookReply head;

  HttpPost(URI target, Optional<String> authorization, WebhookRequest request, Duration limit)
      throws IOException {
    this.body = request.body().getBytes(UTF_8);
    this.limit = limit;
    this.connection = (HttpURLConnection) target.toURL().openConnection();
    connection.setRequestMethod("POST");
    connection.setDoOutput(true);
    connection.setInstanceFollowRedirects(false);
    // Unless the body is streamed, Java silently sends a POST again when no reply comes.
    connection.setFixedLengthStreamingMode(body.length);
    connection.setConnectTimeout((int) limit.toMillis());
    connection.setReadTimeout((int) limit.toMillis());
    // A kept connection that the server has closed meanwhile would put the next post in doubt.
    connection.setRequestProperty("Connection", "close");
    connection.setRequestProperty("User-Agent", "sievewatch");
    connection.setRequestProperty("Accept", "*/*");
    request.headers().forEach(connection::setRequestProperty);
    authorization.ifPresent(value -> connection.setRequestProperty("Authorization", value));
  }

  /** Finds the host, connects and shakes hands. No part of the request is sent. */
  void connect() throws IOException {
    withinLimit(
        () -> {
          connection.connect();
          return connection;
        });
  }

  WebhookReply send() throws IOException {
    try {
      return withinLimit(this::exchange);
    } catch (IOException failed) {
      WebhookReply answered = head;
      if (answered == null) {
        throw failed;
      }
      return answered;
    }
  }

  private WebhookReply exchange() throws IOException {
    try (OutputStream out = connection.getOutputStream()) {
      out.write(body);
    }
    int code;
    try {
      code = connection.getResponseCode();
    } catch (HttpRetryException wantsALogin) {
      return new WebhookReply(wantsALogin.responseCode(), "", "");
    }
    if (code < 200) {
      throw new IOException("the reply is not HTTP");
    }
    String retryAfter = requireNonNullElse(connection.getHeaderField("Retry-After"), "");
    head = new WebhookReply(code, retryAfter, "");
    InputStream error = connection.getErrorStream();
    return new WebhookReply(
        code, retryAfter, error == null ? "" : new String(error.readNBytes(KEPT_REPLY), UTF_8));
  }

  private <T> T withinLimit(Callable<T> step) throws IOException {
    FutureTask<T> task = new FutureTask<>(step);
    inBackground(task);
    try {
      return task.get(limit.toMillis(), TimeUnit.MILLISECONDS);
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof IOException cause ? cause : new IOException(failed);
    } catch (TimeoutException late) {
      throw new SocketTimeoutException();
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
      throw new java.io.InterruptedIOException();
    }
  }

  /** Disconnecting waits for a read that is under way. */
  @Override
  public void close() {
    inBackground(new FutureTask<>(connection::disconnect, connection));
  }

  private static void inBackground(FutureTask<?> task) {
    Thread thread = new Thread(task, "webhook");
    thread.setDaemon(true);
    thread.start();
  }
}
