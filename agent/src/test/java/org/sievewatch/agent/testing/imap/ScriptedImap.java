package org.sievewatch.agent.testing.imap;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

/**
 * An IMAP server in memory, on loopback, that misbehaves on request and tolerates nothing: {@link
 * #close} fails the test if the client sent anything malformed, unadvertised or dangerous.
 */
public final class ScriptedImap implements AutoCloseable {
  public static final String HOST = "127.0.0.1";
  public static final String USER = "me@example.org";
  public static final String PASSWORD = "correct horse";

  private final Set<Quirk> quirks = ConcurrentHashMap.newKeySet();
  private final Set<Connection> open = ConcurrentHashMap.newKeySet();
  private final Faults faults = new Faults();
  private final List<String> violations = new CopyOnWriteArrayList<>();
  private final List<Runnable> late = new ArrayList<>();
  private final MailAccount account;
  private final ServerSocket listener;
  private volatile boolean offline;
  private final AtomicInteger connections = new AtomicInteger();
  final AtomicInteger roundTrips = new AtomicInteger();
  volatile String secret = PASSWORD;
  volatile int commandLimit = 8000;
  volatile int messageLimit = Integer.MAX_VALUE;
  final AtomicLong fetched = new AtomicLong();
  volatile UnaryOperator<String> onAppend = UnaryOperator.identity();
  volatile int window = Integer.MAX_VALUE;
  volatile long latencyMillis;

  public ScriptedImap(Quirk... quirks) {
    this(Clock.systemUTC(), List.of(quirks));
  }

  /** The clock dates deliveries. */
  public ScriptedImap(Clock clock, Collection<Quirk> quirks) {
    this.quirks.addAll(quirks);
    account = new MailAccount(this.quirks, clock, this::announce);
    try {
      listener = new ServerSocket(0, 50, InetAddress.getByName(HOST));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    spawn(this::accept);
  }

  public int port() {
    return listener.getLocalPort();
  }

  public MailAccount account() {
    return account;
  }

  /** The password or access token that is accepted from now on. */
  public void secret(String accepted) {
    secret = accepted;
  }

  /** A command line of more octets is a violation. */
  public void commandLimit(int octets) {
    commandLimit = octets;
  }

  /** Advertises MESSAGELIMIT: a SEARCH sees only its newest so many, other commands are refused. */
  public void messageLimit(int messages) {
    messageLimit = messages;
  }

  /** Shows only each folder's newest messages; older ones slide into view as others leave. */
  public void window(int messages) {
    window = messages;
  }

  /**
   * Holds replies until the client has been quiet so long, which makes {@link #roundTrips} exact.
   */
  public void latency(Duration quiet) {
    latencyMillis = quiet.toMillis();
  }

  public Faults faults() {
    return faults;
  }

  /** Carries out the commands that {@link Fault#LATE} held back. */
  public void finishLate() {
    synchronized (account) {
      late.forEach(Runnable::run);
      late.clear();
      announce();
    }
  }

  /** Cuts every connection; what they have sent and is not yet carried out never will be. */
  public void dropConnections() {
    synchronized (account) {
      open.forEach(Connection::drop);
    }
  }

  /** While offline, a new connection is closed before the greeting. */
  public void offline(boolean down) {
    offline = down;
  }

  /** Every command so far, faulted ones included. */
  public List<Command> commands() {
    return faults.commands();
  }

  public List<String> commandNames() {
    return commands().stream().map(Command::name).toList();
  }

  /** How often the client had to wait for replies, the greeting included. */
  public int roundTrips() {
    return roundTrips.get();
  }

  public int connections() {
    return connections.get();
  }

  public int openConnections() {
    return open.size();
  }

  public boolean idling() {
    synchronized (account) {
      return open.stream().anyMatch(Connection::idling);
    }
  }

  /** Empties the log of commands, and counts round trips and connections from zero. */
  public void resetCounts() {
    faults.forgetCommands();
    roundTrips.set(0);
    connections.set(0);
  }

  @Override
  public void close() {
    try {
      listener.close();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    dropConnections();
    assertThat(violations).as("what the IMAP client must never send").isEmpty();
  }

  boolean has(Quirk quirk) {
    return quirks.contains(quirk);
  }

  void violated(String what) {
    violations.add(what);
  }

  void later(Runnable command) {
    late.add(command);
  }

  void announce() {
    open.forEach(Connection::announce);
  }

  private void accept() {
    try {
      while (true) {
        serve(listener.accept());
      }
    } catch (IOException e) {
      if (!listener.isClosed()) {
        violated("the server stopped listening: " + e);
      }
    }
  }

  private void serve(Socket socket) throws IOException {
    connections.incrementAndGet();
    if (offline) {
      socket.close();
      return;
    }
    Connection connection = new Connection(this, socket);
    open.add(connection);
    spawn(
        () -> {
          connection.serve();
          open.remove(connection);
        });
  }

  private static void spawn(Runnable work) {
    Thread thread = new Thread(work, "scripted-imap");
    thread.setDaemon(true);
    thread.start();
  }

  /** Makes APPEND store another text than it is given. */
  public void onAppend(UnaryOperator<String> change) {
    onAppend = change;
  }

  /** The octets of headers and bodies that it has handed out. */
  public long fetchedOctets() {
    return fetched.get();
  }
}
