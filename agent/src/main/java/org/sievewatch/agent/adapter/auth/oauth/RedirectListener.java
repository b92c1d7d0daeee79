package org.sievewatch.agent.adapter.auth.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/** Waits on loopback for the browser to bring the provider's answer, and turns all else away. */
final class RedirectListener implements AutoCloseable {
  private final BlockingQueue<String> answers = new ArrayBlockingQueue<>(1);
  private final HttpServer server;

  RedirectListener(Predicate<String> isAnswer) throws IOException {
    // IPv4 whatever the JVM prefers, since the redirect URL says so.
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
    server.createContext(
        "/",
        exchange -> {
          String url = exchange.getRequestURI().toString();
          if (!isAnswer.test(url)) {
            reply(exchange, 400, "This is not the sign-in that sievewatch is waiting for.");
            return;
          }
          try {
            reply(
                exchange,
                200,
                "sievewatch has the answer. Close this tab, and go back to the terminal.");
          } finally {
            answers.offer(url);
          }
        });
    server.start();
  }

  int port() {
    return server.getAddress().getPort();
  }

  Optional<String> await(Duration limit) {
    try {
      return Optional.ofNullable(answers.poll(limit.toMillis(), TimeUnit.MILLISECONDS));
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }

  private static void reply(HttpExchange exchange, int status, String text) throws IOException {
    try (exchange) {
      byte[] body = (text + "\n").getBytes(UTF_8);
      exchange.getResponseHeaders().set("Content-Type", "text/plain; charset=utf-8");
      exchange.getResponseHeaders().set("Cache-Control", "no-store");
      exchange.sendResponseHeaders(status, body.length);
      exchange.getResponseBody().write(body);
    }
  }
}
