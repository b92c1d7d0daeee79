package org.sievewatch.app.managesieve;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A client's socket. Deadlines act on the plain socket from another thread, so they also end a
 * client that sends a byte now and then, stalls in the handshake, or does not read.
 */
final class SocketLink implements ClientLink {
  private static final Logger LOG = LoggerFactory.getLogger(SocketLink.class);

  /** How long the last reply may take to get out. */
  private static final Duration PARTING = Duration.ofSeconds(2);

  private final Socket plain;
  private final Optional<SSLContext> tls;
  private final ScheduledExecutorService deadlines;
  private Socket socket;
  private InputStream in;
  private OutputStream out;
  private List<Future<?>> scheduled = List.of();
  private volatile boolean timedOut;

  SocketLink(Socket plain, Optional<SSLContext> tls, ScheduledExecutorService deadlines)
      throws IOException {
    plain.setTcpNoDelay(true);
    this.plain = plain;
    this.socket = plain;
    this.tls = tls;
    this.deadlines = deadlines;
    this.in = new BufferedInputStream(plain.getInputStream());
    this.out = new BufferedOutputStream(plain.getOutputStream());
  }

  /** One machine has a whole /64 of IPv6, so that counts as one address. */
  static String origin(Socket socket) throws IOException {
    InetAddress peer = socket.getInetAddress();
    if (peer instanceof Inet6Address && !peer.isLoopbackAddress()) {
      byte[] network = Arrays.copyOf(Arrays.copyOf(peer.getAddress(), 8), 16);
      return InetAddress.getByAddress(network).getHostAddress() + "/64";
    }
    return peer.getHostAddress();
  }

  @Override
  public InputStream in() {
    return in;
  }

  @Override
  public OutputStream out() {
    return out;
  }

  @Override
  public boolean isPrivate() {
    return socket instanceof SSLSocket || plain.getInetAddress().isLoopbackAddress();
  }

  @Override
  public boolean canStartTls() {
    return tls.isPresent() && !(socket instanceof SSLSocket);
  }

  @Override
  public void startTls() throws IOException {
    // Anyone on the way could have written what came ahead of the handshake.
    in.skipNBytes(in.available());
    SieveResponse.OK.writeTo(out);
    SSLSocket secured =
        (SSLSocket) tls.orElseThrow().getSocketFactory().createSocket(plain, null, false);
    try {
      secured.startHandshake();
    } catch (IOException failed) {
      // To the user of Thunderbird's add-on this looks like a hang, so the log must tell.
      LOG.warn(
          "ManageSieve could not start TLS with {}: {}. Check that the client trusts `cert_file`"
              + " and uses a host name that it is for.",
          plain.getInetAddress().getHostAddress(),
          failed.getMessage());
      throw failed;
    }
    socket = secured;
    in = new BufferedInputStream(secured.getInputStream());
    out = new BufferedOutputStream(secured.getOutputStream());
  }

  @Override
  public void endAfter(Duration time) {
    cancelDeadlines();
    scheduled = List.of(after(time, this::timeOut), after(time.plus(PARTING), plain));
  }

  private void timeOut() throws IOException {
    timedOut = true;
    plain.shutdownInput();
  }

  @Override
  public boolean timedOut() {
    return timedOut;
  }

  /** Closing a socket with unread input resets it, and the client could lose the last reply. */
  void finish() throws IOException {
    cancelDeadlines();
    scheduled = List.of(after(PARTING, plain));
    socket.shutdownOutput();
    plain.getInputStream().transferTo(OutputStream.nullOutputStream());
  }

  void cancelDeadlines() {
    scheduled.forEach(deadline -> deadline.cancel(false));
  }

  private Future<?> after(Duration time, Closeable ending) {
    return deadlines.schedule(
        () -> ManageSieveServer.closeQuietly(ending), time.toMillis(), TimeUnit.MILLISECONDS);
  }
}
