package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.sievewatch.agent.ports.MailSession;

/**
 * A server that says exactly the octets it is given, and OK to all else. In them {@code TAG} stands
 * for the last command's tag, {@code PREVIOUS} for the one before, and a line feed for CRLF.
 */
final class Canned implements AutoCloseable {
  /** Stops reading, and leaves the connection open. */
  static final String DEAF = "<deaf>";

  private record Rule(String start, Deque<String> answers) {}

  private final List<Rule> rules = new CopyOnWriteArrayList<>();
  private final List<String> heard = new CopyOnWriteArrayList<>();
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final ServerSocket listener;
  private final String greeting;

  Canned(String greeting) {
    this.greeting = greeting;
    try {
      listener = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    on("SELECT", "* 3 EXISTS\n* OK [UIDVALIDITY 7] ok\nTAG OK ok\n");
    on("CAPABILITY", "* CAPABILITY IMAP4rev1\nTAG OK ok\n");
    Thread thread = new Thread(this::accept, "canned-imap");
    thread.setDaemon(true);
    thread.start();
  }

  /** One that needs no login. */
  static Canned with(String capabilities) {
    return new Canned("* PREAUTH [CAPABILITY IMAP4rev1 " + capabilities + "] hello\n");
  }

  /** Answers lines that start so, with each answer in turn and then always the last. */
  Canned on(String start, String... answers) {
    rules.add(0, new Rule(start, new ArrayDeque<>(List.of(answers))));
    return this;
  }

  /** A literal, for an answer. */
  static String literal(String text) {
    return "{" + text.replace("\n", "\r\n").length() + "}\n" + text;
  }

  int port() {
    return listener.getLocalPort();
  }

  /** Every line so far, without its tag. */
  List<String> heard() {
    return heard;
  }

  MailSession connect(String... accountKeys) {
    return Sessions.connect(Sessions.account(Sessions.plain(port()), accountKeys), "pass word");
  }

  /** A session with INBOX selected. */
  MailSession open(String... accountKeys) {
    MailSession session = connect(accountKeys);
    assertThat(session.open("INBOX").get().reply().ok()).isTrue();
    heard.clear();
    return session;
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        Socket socket = listener.accept();
        sockets.add(socket);
        serve(socket);
      } catch (IOException hungUp) {
        heard.add("(connection broke)");
      }
    }
  }

  private void serve(Socket socket) throws IOException {
    socket.setTcpNoDelay(true);
    BufferedReader in =
        new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
    String tag = "";
    String previous = "";
    for (String answer = greeting;
        say(socket, answer.replace("TAG", tag).replace("PREVIOUS", previous)); ) {
      String line = in.readLine();
      if (line == null) {
        return;
      }
      if (line.matches("(?s)[A-Z]+\\d+ .*")) {
        previous = tag;
        tag = line.substring(0, line.indexOf(' '));
        line = line.substring(tag.length() + 1);
      }
      heard.add(line);
      answer = answer(line);
    }
  }

  private String answer(String line) {
    for (Rule rule : rules) {
      if (line.startsWith(rule.start())) {
        return rule.answers().size() > 1 ? rule.answers().pop() : rule.answers().peek();
      }
    }
    return "TAG OK ok\n";
  }

  private static boolean say(Socket socket, String text) throws IOException {
    String octets = text.replace(DEAF, "").replace("\n", "\r\n");
    socket.getOutputStream().write(octets.getBytes(ISO_8859_1));
    return !text.endsWith(DEAF);
  }

  @Override
  public void close() {
    try {
      listener.close();
      for (Socket socket : sockets) {
        socket.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
