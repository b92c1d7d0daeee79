package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.net.EndlessReply;
import org.sievewatch.agent.adapter.net.Endpoint;
import org.sievewatch.agent.adapter.net.TcpConnection;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.ServerFailure.Kind;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.config.Durations;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lines to and from one server, with whatever breaks put in the user's terms. */
final class ImapConnection {
  private static final Logger LOG = LoggerFactory.getLogger(ImapConnection.class);
  private static final String AGAIN = " The next attempt goes on from here.";

  /** What a server may say without coming further: twice the largest reply. */
  private static final long MOST_WITHOUT_PROGRESS = 64 << 20;

  private final Endpoint endpoint;
  private final TcpConnection link;
  private final Consumer<String> alerts;
  private Wire wire;
  private long sinceProgress;
  private Capabilities capabilities = Capabilities.UNKNOWN;
  private Runnable release = () -> {};
  private @Nullable TrafficMeter meter;
  private volatile @Nullable IOException unwritable;
  private @Nullable ServerFailure death;

  /** Talks over the link, which it closes when it fails. */
  ImapConnection(Endpoint endpoint, TcpConnection link, Consumer<String> alerts)
      throws IOException {
    this.endpoint = endpoint;
    this.link = link;
    this.alerts = alerts;
    link.limit().allowLongReplies();
    this.wire = new Wire(link.socket().getInputStream(), link.socket().getOutputStream());
  }

  void countWith(TrafficMeter traffic) {
    meter = traffic;
  }

  Endpoint endpoint() {
    return endpoint;
  }

  Capabilities capabilities() {
    return capabilities;
  }

  void forgetCapabilities() {
    capabilities = Capabilities.UNKNOWN;
  }

  /** Starts TLS, and drops whatever came in the clear: anyone could have put it there. */
  void secure() throws IOException {
    link.secure();
    wire = new Wire(link.socket().getInputStream(), link.socket().getOutputStream());
    forgetCapabilities();
  }

  /** RFC 4978. */
  void compress() throws IOException {
    Inflater inflater = new Inflater(true);
    Deflater deflater = new Deflater(Deflater.BEST_SPEED, true);
    release =
        () -> {
          inflater.end();
          deflater.end();
        };
    wire =
        new Wire(
            new InflaterInputStream(link.socket().getInputStream(), inflater, 4096),
            new DeflaterOutputStream(link.socket().getOutputStream(), deflater, 2048, true));
  }

  /** Adds a command to what {@link #push} will send, and returns its tag. */
  String add(String command) {
    return add(command, command);
  }

  /** The same for a command that holds a secret, of which the log gets only {@code shown}. */
  String add(String command, String shown) {
    requireAlive();
    String tag = wire.add(command);
    if (LOG.isDebugEnabled()) {
      String start = shown.length() > 300 ? shown.substring(0, 300) + "..." : shown;
      LOG.debug("{} > {} {}", endpoint, tag, start);
    }
    return tag;
  }

  /** Adds the rest of a command's line, one character for each octet. */
  void addLine(String rest) {
    byte[] octets = (rest + "\r\n").getBytes(ISO_8859_1);
    wire.add(octets, octets.length);
  }

  /** Adds a literal's octets. An exception is the content's, not the connection's. */
  void addLiteral(Content content) throws IOException {
    byte[] slice = new byte[16 * 1024];
    try (InputStream in = content.open()) {
      for (long left = content.size(); left > 0 && unwritable == null; ) {
        int count = in.read(slice, 0, (int) Math.min(left, slice.length));
        if (count < 0) {
          throw new IOException("it is shorter than its size");
        }
        wire.add(slice, count);
        left -= count;
        if (meter != null) {
          meter.add(0, count);
        }
        if (wire.gathered() > 2 * slice.length) {
          push();
        }
      }
      if (unwritable == null && in.read() >= 0) {
        throw new IOException("it is longer than its size");
      }
    }
  }

  /** Sends. A failure shows at the next read, behind the replies and the BYE that explain it. */
  void push() {
    try {
      wire.push();
    } catch (IOException broken) {
      unwritable = broken;
    }
  }

  boolean hasReply() {
    return wire.hasResponse();
  }

  /** Whether a reply begins within this time. */
  boolean awaitReply(long millis) {
    requireAlive();
    progressed();
    try {
      link.socket().setSoTimeout((int) Math.max(1, millis));
      try {
        wire.awaitReply();
        return true;
      } catch (SocketTimeoutException quiet) {
        return false;
      } finally {
        progressed();
        link.socket().setSoTimeout(endpoint.timeoutMillis());
      }
    } catch (IOException broken) {
      throw lost(broken);
    }
  }

  /** The next reply, after noting any capabilities and alert in it. */
  Line read() {
    requireAlive();
    Line line;
    try {
      link.limit().dropEarned();
      line = wire.readResponse();
      sinceProgress += line.length();
      if (sinceProgress > MOST_WITHOUT_PROGRESS) {
        throw new EndlessReply("within " + (MOST_WITHOUT_PROGRESS >> 20) + " MiB");
      }
    } catch (IOException broken) {
      throw lost(broken);
    }
    if (meter != null) {
      meter.add(line.length(), 0);
    }
    if (line.isTagged()) {
      progressed();
    }
    if (line.is("CAPABILITY")) {
      capabilities = Capabilities.read(line.data());
    } else if (line.isStatus()) {
      Status status = line.status();
      if (status.code().equals("CAPABILITY")) {
        capabilities = Capabilities.read(status.details());
      } else if (status.code().equals("ALERT") && (status.ok() || line.isUnTagged())) {
        alerts.accept(status.text());
      }
    }
    return line;
  }

  /** Something has come that can come only so often, so the limits on an exchange start anew. */
  void progressed() {
    sinceProgress = 0;
    link.limit().restart();
  }

  /** The last reply is part of an answer, whose deadline grows with it. */
  void wasAskedFor() {
    link.limit().keepEarned();
  }

  void shrink() {
    wire.shrink();
  }

  /** Ends the connection if this refusal or BYE is about more than one command. */
  void checkFatal(Status status, String folder) {
    if (status.throttles(folder)) {
      throw throttled(status);
    }
    if (status.unconnected(folder)) {
      throw fail(
          Kind.LOGIN,
          "accepted the login but opens no mailbox: "
              + status.quoted()
              + ". Check that IMAP is switched on for this mailbox, and that the secret is for this"
              + " user.");
    }
    if (status.losesLogin(folder)) {
      throw fail(Kind.LOST, "ended the login: " + status.quoted() + "." + AGAIN);
    }
  }

  ServerFailure throttled(Status status) {
    String text = endpoint + " asks for a pause: " + status.quoted();
    return die(
        status.limitsConnections()
            ? ServerFailure.tooManyConnections(
                text + ". If it lasts, lower imap.max_connections or close other mail programs.",
                status.pause())
            : new ServerFailure(
                Kind.THROTTLED,
                text + ". Wait; if it lasts, close other mail programs.",
                status.pause(),
                null));
  }

  ServerFailure bye(Status status) {
    checkFatal(status, "");
    return fail(Kind.LOST, "ended the connection: " + status.quoted() + "." + AGAIN);
  }

  /** For a command without whose answer there is no going on. */
  ServerFailure refused(String what, Status status) {
    return fail(Kind.LOST, "refused to " + what + ": " + status.quoted() + "." + AGAIN);
  }

  ServerFailure garbled(String how) {
    return fail(Kind.LOST, how + ". If this lasts, run with -v to see the dialogue.");
  }

  /** Closes the connection; {@code text} is a sentence whose subject is the server. */
  ServerFailure fail(Kind kind, String text) {
    return die(new ServerFailure(kind, endpoint + " " + text, Duration.ZERO, null));
  }

  ServerFailure lost(IOException onReading) {
    IOException onWriting = unwritable;
    IOException cause = onWriting instanceof SocketTimeoutException ? onWriting : onReading;
    if (cause instanceof EndlessReply) {
      return fail(
          Kind.LOST,
          "took too long: "
              + cause.getMessage()
              + ". If the server is only slow, raise `timeout`.");
    }
    String text =
        cause instanceof SocketTimeoutException
            ? endpoint
                + " was silent for "
                + Durations.format(endpoint.timeout())
                + ". Check the network; if the server is only slow, raise `timeout`."
            : "the connection to " + endpoint + " broke: " + cause.getMessage() + "." + AGAIN;
    return die(new ServerFailure(Kind.LOST, text, Duration.ZERO, cause));
  }

  private ServerFailure die(ServerFailure failure) {
    if (death == null) {
      death = failure;
      link.close();
    }
    return death;
  }

  boolean alive() {
    return death == null;
  }

  void requireAlive() {
    if (death != null) {
      throw death;
    }
  }

  void close() {
    if (alive()) {
      die(
          new ServerFailure(
              Kind.LOST, "the connection to " + endpoint + " is closed.", Duration.ZERO, null));
    }
  }

  /** Gives back the memory of compression, once no other thread can write. */
  void release() {
    release.run();
    if (meter != null) {
      meter.end();
    }
  }

  /** For any thread. */
  void abort() {
    link.close();
  }
}
