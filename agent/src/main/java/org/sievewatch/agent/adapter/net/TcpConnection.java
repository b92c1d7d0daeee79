package org.sievewatch.agent.adapter.net;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ServerFailure;

/** One TCP connection, plain until {@link #secure} is called. No read or write waits forever. */
public final class TcpConnection implements AutoCloseable {
  private final Endpoint endpoint;
  private final WriteTimeoutSocket plain;
  private Socket current;

  private TcpConnection(Endpoint endpoint, WriteTimeoutSocket plain) {
    this.endpoint = endpoint;
    this.plain = plain;
    this.current = plain;
  }

  /** Connects to the first of the host's addresses that answers. Throws {@link ServerFailure}. */
  public static TcpConnection open(Endpoint endpoint) {
    InetAddress[] addresses;
    try {
      addresses = InetAddress.getAllByName(endpoint.host());
    } catch (UnknownHostException unknown) {
      throw unreachable(
          "cannot find the host " + endpoint.host() + ". Check `host`, and that the network is up.",
          unknown);
    }
    IOException first = null;
    for (InetAddress address : addresses) {
      WriteTimeoutSocket socket = new WriteTimeoutSocket(endpoint.timeoutMillis());
      try {
        socket.setTcpNoDelay(true);
        socket.setKeepAlive(true);
        socket.setSoTimeout(endpoint.timeoutMillis());
        // The addresses share the time, so that a dead IPv6 route leaves some for IPv4.
        int share = Math.max(1, endpoint.timeoutMillis() / Math.min(addresses.length, 4));
        socket.connect(new InetSocketAddress(address, endpoint.port()), share);
        return new TcpConnection(endpoint, socket);
      } catch (IOException failed) {
        socket.drop();
        first = first == null ? failed : first;
      }
    }
    String why =
        first instanceof SocketTimeoutException ? "no answer" : requireNonNull(first).getMessage();
    throw unreachable(
        "cannot connect to "
            + endpoint
            + ": "
            + why
            + ". Check `host` and `port`, and that the server and the network are up.",
        first);
  }

  public ExchangeLimit limit() {
    return plain.limit();
  }

  /** The socket to talk on: the encrypted one, once there is one. */
  public Socket socket() {
    return current;
  }

  /**
   * Starts TLS and verifies the server. On a {@link Failure} the link is closed.
   *
   * @return the new {@link #socket}
   */
  public Socket secure() {
    try {
      current = Tls.start(plain, endpoint);
      return current;
    } catch (Failure refused) {
      close();
      throw refused;
    }
  }

  /** For a library that does STARTTLS itself: a factory whose layered socket is {@link #secure}. */
  public SSLSocketFactory upgrader() {
    return new TlsUpgrader(this);
  }

  /** Closes at once, which frees a blocked reader or writer. For any thread. */
  @Override
  public void close() {
    plain.drop();
  }

  static ServerFailure unreachable(String text, @Nullable Throwable origin) {
    return new ServerFailure(ServerFailure.Kind.UNREACHABLE, text, Duration.ZERO, origin);
  }
}
