package org.sievewatch.agent.testing.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/** One client's socket: reads its commands, applies the faults, and sends the replies. */
final class Connection {
  private final ScriptedImap server;
  private final Socket socket;
  private final Session session;
  private final InputStream in;
  private final CommandReader reader;
  private final StringBuffer unsent = new StringBuffer();
  private boolean idling;

  Connection(ScriptedImap server, Socket socket) throws IOException {
    this.server = server;
    this.socket = socket;
    socket.setTcpNoDelay(true);
    session = new Session(server);
    in = new BufferedInputStream(socket.getInputStream());
    reader = new CommandReader(in, this::literal);
  }

  void serve() {
    try {
      unsent.append("* OK [CAPABILITY " + session.capabilities() + "] ready\r\n");
      do {
        if (clientWaits()) {
          answer();
        }
      } while (handle(reader.next()));
      // Closing with input unread would reset the connection, and lose replies by chance.
      in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException clientLeft) {
      drop();
    } catch (RuntimeException | AssertionError e) {
      server.violated(e.toString());
    } finally {
      drop();
    }
  }

  void drop() {
    try {
      socket.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  boolean idling() {
    return idling && !socket.isClosed();
  }

  /** Tells a client in IDLE what has changed. The caller holds the account's lock. */
  void announce() {
    if (!idling()) {
      return;
    }
    try {
      if (session.folderGone()) {
        hangUp("* BYE the selected folder is gone\r\n");
        idling = false;
      } else {
        unsent.append(session.news());
        flush();
      }
    } catch (IOException clientLeft) {
      drop();
    }
  }

  /** Returns whether the connection goes on. */
  private boolean handle(Command read) throws IOException {
    Fault fault = server.faults().meet(read);
    fault.first().run();
    if (read.tag().length() + read.line().length() + 3 > server.commandLimit) {
      server.violated("a " + read.name() + " of " + read.line().length() + " octets");
      return hangUp("");
    }
    if (read.name().equals("IDLE") && fault.ending() == Fault.Ending.ANSWER && session.canIdle()) {
      return idle(read);
    }
    Command command = withInitialResponse(read);
    String reply = carryOut(command, fault.effect());
    return switch (fault.ending()) {
      case ANSWER -> {
        unsent.append(reply);
        yield !session.ended || hangUp("");
      }
      case TEXT -> {
        int last = fault.text().lastIndexOf('\n') + 1;
        unsent
            .append(new StringBuilder(fault.text()).insert(last, command.tag() + " "))
            .append("\r\n");
        yield true;
      }
      case CUT -> hangUp("");
      case BYE -> hangUp("* BYE " + fault.text() + "\r\n");
      case SILENCE -> {
        flush();
        yield false;
      }
      case CUT_AFTER_PIPELINE -> {
        unsent.setLength(0);
        while (in.available() > 0) {
          carryOut(reader.next(), Fault.Effect.ALL);
        }
        yield hangUp("");
      }
    };
  }

  private String carryOut(Command command, Fault.Effect effect) throws IOException {
    synchronized (server.account()) {
      if (socket.isClosed()) {
        throw new EOFException();
      }
      if (effect == Fault.Effect.LATE) {
        server.later(() -> session.execute(command, Fault.Effect.ALL));
        return "";
      }
      if (effect == Fault.Effect.NONE) {
        session.skipped(command);
        return "";
      }
      String reply = session.execute(command, effect);
      server.announce();
      return reply;
    }
  }

  private Command withInitialResponse(Command command) throws IOException {
    if (!command.name().equals("AUTHENTICATE") || command.arguments().size() != 1) {
      return command;
    }
    unsent.append("+ \r\n");
    answer();
    return new Command(
        command.tag(), command.name(), List.of(command.text(0), reader.line()), command.line());
  }

  private boolean idle(Command command) throws IOException {
    synchronized (server.account()) {
      unsent.append("+ idling\r\n");
      server.roundTrips.incrementAndGet();
      idling = true;
      announce();
    }
    String line = reader.line();
    synchronized (server.account()) {
      if (!idling) {
        return false;
      }
      idling = false;
    }
    if (!line.equalsIgnoreCase("DONE")) {
      throw Refusal.violation("during IDLE: " + line);
    }
    return handle(new Command(command.tag(), "DONE", List.of(), "DONE"));
  }

  private void literal(boolean waits) throws IOException {
    if (waits) {
      unsent.append("+ go on\r\n");
      answer();
    } else if (server.has(Quirk.NO_LITERAL_PLUS)) {
      server.violated("LITERAL+ is not advertised");
    }
  }

  private boolean clientWaits() throws IOException {
    if (in.available() == 0 && server.latencyMillis > 0) {
      LockSupport.parkNanos(server.latencyMillis * 1_000_000);
    }
    return in.available() == 0;
  }

  private void answer() throws IOException {
    server.roundTrips.incrementAndGet();
    flush();
  }

  private boolean hangUp(String lastWords) throws IOException {
    unsent.append(lastWords);
    flush();
    socket.shutdownOutput();
    return false;
  }

  private void flush() throws IOException {
    socket.getOutputStream().write(unsent.toString().getBytes(ISO_8859_1));
    unsent.setLength(0);
  }
}
