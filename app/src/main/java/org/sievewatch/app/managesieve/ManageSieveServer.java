package org.sievewatch.app.managesieve;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Accepts clients, and gives each a thread. A fault ends one connection and nothing else. */
public final class ManageSieveServer implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ManageSieveServer.class);
  private static final Duration AFTER_FAILED_ACCEPT = Duration.ofMillis(200);

  private final ServerSocket listening;
  private final Optional<SSLContext> tls;
  private final ManageSieveSession.Shared shared;
  private final Map<Socket, String> origins = new ConcurrentHashMap<>();
  private final ScheduledThreadPoolExecutor deadlines =
      new ScheduledThreadPoolExecutor(1, work -> thread("deadlines", work));

  private ManageSieveServer(
      ServerSocket listening, Optional<SSLContext> tls, ManageSieveSession.Shared shared) {
    this.listening = listening;
    this.tls = tls;
    this.shared = shared;
    deadlines.setRemoveOnCancelPolicy(true);
  }

  /** Returns once it listens. {@code settings} is asked anew for each login and each command. */
  public static ManageSieveServer start(
      InetSocketAddress address,
      Optional<SSLContext> tls,
      Supplier<Settings> settings,
      ProcessContext process)
      throws IOException {
    ManageSieveServer server =
        new ManageSieveServer(
            new ServerSocket(address.getPort(), 0, InetAddress.getByName(address.getHostString())),
            tls,
            new ManageSieveSession.Shared(settings, new PlainLogins(process), process.clock()));
    thread("listener", server::accept).start();
    LOG.info("serving ManageSieve on {}, port {}", address.getHostString(), server.port());
    return server;
  }

  public int port() {
    return listening.getLocalPort();
  }

  /** Cuts every client off. A save that is under way is atomic, so nothing waits for it. */
  @Override
  public void close() {
    closeQuietly(listening);
    origins.keySet().forEach(ManageSieveServer::closeQuietly);
    deadlines.shutdownNow();
  }

  private void accept() {
    while (!listening.isClosed()) {
      try {
        admit(listening.accept());
      } catch (IOException | RuntimeException | OutOfMemoryError failed) {
        LOG.debug("ManageSieve could not take a connection", failed);
        // A lack of file handles or of threads would otherwise make this loop spin.
        LockSupport.parkNanos(AFTER_FAILED_ACCEPT.toNanos());
      }
    }
  }

  private void admit(Socket socket) throws IOException {
    boolean served = false;
    try {
      String origin = SocketLink.origin(socket);
      if (origins.size() >= ManageSieveLimits.CONNECTIONS
          || Collections.frequency(origins.values(), origin)
              >= ManageSieveLimits.CONNECTIONS_PER_ADDRESS) {
        SieveResponse.bye("TRYLATER", "too many connections. Close one, or try again later.")
            .writeTo(socket.getOutputStream());
        return;
      }
      origins.put(socket, origin);
      thread("client", () -> serve(socket, origin)).start();
      served = true;
    } finally {
      if (!served) {
        origins.remove(socket);
        closeQuietly(socket);
      }
    }
  }

  private void serve(Socket socket, String origin) {
    try (socket) {
      SocketLink link = new SocketLink(socket, tls, deadlines);
      try {
        new ManageSieveSession(link, origin, shared).run();
        link.finish();
      } finally {
        link.cancelDeadlines();
      }
    } catch (IOException lost) {
      LOG.debug("the ManageSieve connection from {} has ended: {}", origin, lost.toString());
    } catch (RuntimeException | Error fault) {
      if (!listening.isClosed()) {
        LOG.error(
            "an internal error ended a ManageSieve connection: {}. Please report it, with the"
                + " output of -v.",
            fault.toString());
        LOG.debug("its trace", fault);
      }
    } finally {
      origins.remove(socket);
    }
  }

  static void closeQuietly(Closeable socket) {
    try {
      socket.close();
    } catch (IOException gone) {
      LOG.debug("a ManageSieve socket was closed already: {}", gone.toString());
    }
  }

  private static Thread thread(String job, Runnable work) {
    Thread thread = new Thread(work, "sievewatch managesieve " + job);
    thread.setDaemon(true);
    return thread;
  }
}
