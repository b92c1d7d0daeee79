package org.sievewatch.agent.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.FutureTask;

/**
 * Says a start to its first client, and then the same text again and again, until that hangs up.
 */
public final class EndlessServer implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));

  public EndlessServer(String start, String text, int pauseMillis) throws IOException {
    Thread thread = new Thread(new FutureTask<>(() -> talk(start, text, pauseMillis)), "endless");
    thread.setDaemon(true);
    thread.start();
  }

  private Void talk(String start, String text, int pauseMillis)
      throws IOException, InterruptedException {
    byte[] octets = (pauseMillis > 0 ? text : text.repeat(100)).getBytes(ISO_8859_1);
    try (Socket socket = listener.accept()) {
      socket.setTcpNoDelay(true);
      socket.getOutputStream().write(start.getBytes(ISO_8859_1));
      while (true) {
        socket.getOutputStream().write(octets);
        Thread.sleep(pauseMillis);
      }
    }
  }

  public int port() {
    return listener.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
