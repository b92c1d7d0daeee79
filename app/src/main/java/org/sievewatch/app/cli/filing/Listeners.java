package org.sievewatch.app.cli.filing;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.sievewatch.agent.adapter.net.ServerCertificate;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.app.console.WebConsole;
import org.sievewatch.app.managesieve.ManageSieveServer;
import org.sievewatch.config.Listen;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Serves what {@code [listen]} asks for, beside the daemon. Each listener starts in a thread of its
 * own, and one that cannot is tried again, so that none delays or stops filing.
 */
final class Listeners implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Listeners.class);
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(10);
  private static final Duration CLOSING = Duration.ofSeconds(1);

  /** Starts one server. Its classes are loaded only when this is called. */
  private interface Opener {
    AutoCloseable open(InetSocketAddress address) throws IOException;
  }

  private final Listen listen;
  private final CountDownLatch closed = new CountDownLatch(1);
  private final List<Thread> threads = new ArrayList<>();

  private Listeners(Listen listen) {
    this.listen = listen;
  }

  /** Returns at once. The servers follow {@code settings}, but keep the addresses of the start. */
  static Listeners start(Listen listen, Supplier<Settings> settings, ProcessContext process) {
    Listeners listeners = new Listeners(listen);
    listeners.add(
        "managesieve",
        listen.managesieve(),
        address -> ManageSieveServer.start(address, listeners.tls(), settings, process));
    listeners.add(
        "console",
        listen.console(),
        address -> WebConsole.forDaemon(address, listeners::tls, settings.get(), process));
    return listeners;
  }

  private void add(String key, Optional<InetSocketAddress> address, Opener opener) {
    if (address.isPresent()) {
      Thread thread = new Thread(() -> serve(key, address.get(), opener), "sievewatch " + key);
      thread.setDaemon(true);
      threads.add(thread);
      thread.start();
    }
  }

  private void serve(String key, InetSocketAddress address, Opener opener) {
    String told = "";
    try {
      do {
        try {
          AutoCloseable server = opener.open(address);
          closed.await();
          server.close();
        } catch (Exception | LinkageError fault) {
          String why = reason(key, fault);
          if (!why.equals(told) && closed.getCount() > 0) {
            LOG.error(
                "cannot serve `{}` on {}, port {}: {} Mail is filed meanwhile.",
                key,
                address.getHostString(),
                address.getPort(),
                why);
            LOG.debug("its trace", fault);
          }
          told = why;
        }
      } while (!closed.await(BETWEEN_TRIES.toMillis(), TimeUnit.MILLISECONDS));
    } catch (InterruptedException ended) {
      Thread.currentThread().interrupt();
    }
  }

  private Optional<SSLContext> tls() {
    return listen
        .tls()
        .map(files -> new ServerCertificate(files.certFile(), files.keyFile()).context());
  }

  private static String reason(String key, Throwable fault) {
    if (fault instanceof Failure failure) {
      return failure.problem().text();
    }
    return fault instanceof IOException
        ? fault.getMessage()
            + ". Set `"
            + key
            + "` under [listen] to an address of this machine and a port that is free."
        : fault + ". Please report this, with the output of -v.";
  }

  @Override
  public void close() {
    closed.countDown();
    try {
      for (Thread thread : threads) {
        thread.join(CLOSING.toMillis());
      }
    } catch (InterruptedException hurried) {
      Thread.currentThread().interrupt();
    }
  }
}
