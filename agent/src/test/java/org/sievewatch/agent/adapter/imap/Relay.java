package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;

/** Passes connections on to another port of this machine, and counts what comes back. */
public final class Relay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"));
  private final AtomicLong received = new AtomicLong();
  private final ByteArrayOutputStream sent = new ByteArrayOutputStream();

  /** With {@code injected}, it first plays a STARTTLS itself, and sends that behind its OK. */
  public Relay(int target, String injected) throws IOException {
    spawn(
        () -> {
          while (!listener.isClosed()) {
            Socket client = listener.accept();
            spawn(() -> serve(client, target, injected));
          }
          return null;
        });
  }

  private Void serve(Socket client, int target, String injected) throws IOException {
    try (client;
        Socket server = new Socket("127.0.0.1", target)) {
      if (injected != null) {
        playStartTls(client, injected);
      }
      spawn(() -> passOn(client, server));
      byte[] buffer = new byte[8192];
      for (int count; (count = server.getInputStream().read(buffer)) > 0; ) {
        received.addAndGet(count);
        client.getOutputStream().write(buffer, 0, count);
      }
      return null;
    }
  }

  private Void passOn(Socket client, Socket server) throws IOException {
    byte[] buffer = new byte[8192];
    for (int count; (count = client.getInputStream().read(buffer)) > 0; ) {
      sent.write(buffer, 0, count);
      server.getOutputStream().write(buffer, 0, count);
    }
    return null;
  }

  private static void playStartTls(Socket client, String injected) throws IOException {
    OutputStream out = client.getOutputStream();
    out.write("* OK [CAPABILITY IMAP4rev1 STARTTLS] hello\r\n".getBytes(US_ASCII));
    String line =
        new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII)).readLine();
    out.write((line.split(" ")[0] + " OK go\r\n" + injected).getBytes(US_ASCII));
  }

  private static void spawn(Callable<?> work) {
    Thread thread = new Thread(new java.util.concurrent.FutureTask<>(work), "relay");
    thread.setDaemon(true);
    thread.start();
  }

  public int port() {
    return listener.getLocalPort();
  }

  /** What the client has sent. */
  public String sent() {
    return sent.toString(US_ASCII);
  }

  public long received() {
    return received.get();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
