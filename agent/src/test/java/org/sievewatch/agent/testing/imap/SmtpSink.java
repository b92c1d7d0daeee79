package org.sievewatch.agent.testing.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/**
 * An SMTP server on loopback that keeps what it is sent and takes any login. Faults meet commands
 * by their verb; the final dot is the command {@code .}, and carrying it out accepts the mail.
 */
public final class SmtpSink implements AutoCloseable {
  /** Accepted mail, one character for each octet. The null sender is empty. */
  public record Sent(String sender, List<String> recipients, String octets) {
    public String field(String name) {
      return new Mail(0, octets, Instant.EPOCH, List.of()).field(name);
    }
  }

  private final List<Sent> sent = new CopyOnWriteArrayList<>();
  private final Set<Socket> open = ConcurrentHashMap.newKeySet();
  private final Faults faults = new Faults();
  private final ServerSocket listener;

  public SmtpSink() {
    try {
      listener = new ServerSocket(0, 50, InetAddress.getByName(ScriptedImap.HOST));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    spawn(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  public Faults faults() {
    return faults;
  }

  public List<Sent> sent() {
    return List.copyOf(sent);
  }

  @Override
  public void close() {
    try {
      listener.close();
      for (Socket socket : open) {
        socket.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Void accept() throws IOException {
    while (true) {
      Socket socket = listener.accept();
      open.add(socket);
      spawn(() -> serve(socket));
    }
  }

  private Void serve(Socket socket) throws IOException {
    try (socket) {
      socket.setTcpNoDelay(true);
      new Dialogue(socket).run();
      return null;
    } finally {
      open.remove(socket);
    }
  }

  /** The work ends when its socket is closed, by either side. */
  private static void spawn(Callable<Void> work) {
    Thread thread = new Thread(new java.util.concurrent.FutureTask<>(work), "smtp-sink");
    thread.setDaemon(true);
    thread.start();
  }

  private final class Dialogue {
    private final BufferedReader in;
    private final OutputStream out;
    private final List<String> recipients = new ArrayList<>();
    private String sender = "";
    private StringBuilder data;

    Dialogue(Socket socket) throws IOException {
      in = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
      out = socket.getOutputStream();
    }

    void run() throws IOException {
      say("220 sink ready");
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        if (data != null && !line.equals(".")) {
          data.append(line, line.startsWith(".") ? 1 : 0, line.length()).append("\r\n");
        } else if (!handle(line)) {
          return;
        }
      }
    }

    private boolean handle(String line) throws IOException {
      String verb = line.split(" ")[0].toUpperCase(Locale.ROOT);
      Fault fault = faults.meet(new Command("", verb, List.of(), line));
      fault.first().run();
      String reply = fault.effect() == Fault.Effect.NONE ? "" : carryOut(verb, line);
      if (verb.equals(".")) {
        data = null;
      }
      switch (fault.ending()) {
        case ANSWER -> say(reply);
        case TEXT -> say(fault.text());
        case BYE -> say("421 " + fault.text());
        case SILENCE -> in.transferTo(java.io.Writer.nullWriter());
        case CUT, CUT_AFTER_PIPELINE -> out.close();
      }
      return !verb.equals("QUIT")
          && (fault.ending() == Fault.Ending.ANSWER || fault.ending() == Fault.Ending.TEXT);
    }

    private String carryOut(String verb, String line) {
      String address = line.replaceFirst("^[^<]*<([^>]*)>.*", "$1");
      return switch (verb) {
        case "EHLO" -> "250-sink\r\n250-8BITMIME\r\n250 AUTH PLAIN";
        case "AUTH" -> "235 welcome";
        case "MAIL" -> {
          sender = address;
          recipients.clear();
          yield "250 ok";
        }
        case "RCPT" -> {
          recipients.add(address);
          yield "250 ok";
        }
        case "DATA" -> {
          data = new StringBuilder();
          yield "354 go on";
        }
        case "." -> {
          sent.add(new Sent(sender, List.copyOf(recipients), data.toString()));
          yield "250 queued";
        }
        case "RSET", "NOOP" -> "250 ok";
        case "QUIT" -> "221 bye";
        default -> "502 unknown command";
      };
    }

    private void say(String reply) throws IOException {
      out.write((reply + "\r\n").getBytes(ISO_8859_1));
    }
  }
}
