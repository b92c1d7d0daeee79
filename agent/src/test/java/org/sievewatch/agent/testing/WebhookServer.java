package org.sievewatch.agent.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** A webhook on loopback that keeps each request, and answers with the bytes that it is given. */
public final class WebhookServer implements AutoCloseable {
  /** Header names are in lower case. */
  public record Post(String line, Map<String, String> headers, String body) {
    public com.google.gson.JsonObject json() {
      return com.google.gson.JsonParser.parseString(body).getAsJsonObject();
    }
  }

  private final ServerSocket server;
  private final List<Post> posts = new CopyOnWriteArrayList<>();
  private volatile String reply = "";
  private volatile boolean staysOpen;

  public WebhookServer() {
    try {
      server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    answer(200);
    Thread thread = new Thread(this::serve, "webhook-server");
    thread.setDaemon(true);
    thread.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getLocalPort() + "/secret-path";
  }

  public List<Post> posts() {
    return posts;
  }

  public void answer(int code) {
    answer(code, "", "");
  }

  public void answer(int code, String header, String body) {
    answerRaw(
        "HTTP/1.1 %d X\r\n%sContent-Length: %d\r\n\r\n%s"
            .formatted(code, header.isEmpty() ? "" : header + "\r\n", body.length(), body),
        false);
  }

  /** After these bytes it closes the connection, or else waits until the client does. */
  public void answerRaw(String bytes, boolean thenWait) {
    reply = bytes;
    staysOpen = thenWait;
  }

  private void serve() {
    while (!server.isClosed()) {
      try (Socket client = server.accept()) {
        InputStream in = client.getInputStream();
        String first = line(in);
        Map<String, String> headers = new HashMap<>();
        for (String line = line(in); !line.isEmpty(); line = line(in)) {
          String[] parts = line.split(": ", 2);
          headers.put(parts[0].toLowerCase(Locale.ROOT), parts[1]);
        }
        byte[] body = in.readNBytes(Integer.parseInt(headers.getOrDefault("content-length", "0")));
        // A test sets the next answer as soon as it has had this one.
        boolean waits = staysOpen;
        posts.add(new Post(first, headers, new String(body, UTF_8)));
        client.getOutputStream().write(reply.getBytes(UTF_8));
        if (waits) {
          in.readAllBytes();
        }
      } catch (IOException clientLeft) {
        continue;
      }
    }
  }

  private static String line(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\n'; c = in.read()) {
      // No request holds the first byte of a TLS handshake.
      if (c < 0 || c == 0x16) {
        throw new IOException("not a request");
      }
      line.append((char) c);
    }
    return line.toString().strip();
  }

  @Override
  public void close() {
    try {
      server.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
