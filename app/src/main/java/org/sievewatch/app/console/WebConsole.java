package org.sievewatch.app.console;

import io.javalin.Javalin;
import io.javalin.config.SizeUnit;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import org.eclipse.jetty.ee10.servlet.ServletContextHandler;
import org.eclipse.jetty.ee10.servlet.ServletHolder;
import org.eclipse.jetty.ee10.websocket.server.config.JettyWebSocketServletContainerInitializer;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.NetworkConnectionLimit;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.SecureRequestCustomizer;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.ssl.SslContextFactory;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.config.Server;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The console's server. */
public final class WebConsole implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebConsole.class);

  /** A script of the largest size, with every byte escaped for a form. */
  private static final int LARGEST_REQUEST = 3 * ScriptStore.LARGEST_SCRIPT + 4096;

  private final ConsoleState state;
  private final org.eclipse.jetty.server.Server server =
      new org.eclipse.jetty.server.Server(threads());
  private final ServerConnector connector;
  private final AccessGuard guard;
  private final URI link;
  private Optional<Path> linkFile = Optional.empty();

  /** Takes the port, but answers nobody before {@link #start}. */
  private WebConsole(ConsoleState state, InetSocketAddress address, Optional<SSLContext> tls)
      throws IOException {
    this.state = state;
    String host = address.getHostString();
    guard = new AccessGuard(host, tls.isPresent());
    connector = connector(address, tls);
    try {
      connector.open();
    } catch (IOException refused) {
      throw refused.getCause() instanceof IOException reason ? reason : refused;
    }
    String name =
        host.equals("0.0.0.0") || host.equals("::")
            ? "localhost"
            : host.contains(":") ? "[" + host + "]" : host;
    link =
        URI.create(
            (tls.isPresent() ? "https://" : "http://")
                + name
                + ":"
                + connector.getLocalPort()
                + guard.loginPath());
  }

  private WebConsole start() throws IOException {
    Javalin javalin =
        Javalin.create(
            config -> {
              config.http.maxRequestSize = LARGEST_REQUEST;
              config.jetty.multipartConfig.maxTotalRequestSize(
                  ScriptStore.LARGEST_SCRIPT, SizeUnit.BYTES);
              config.jetty.multipartConfig.maxInMemoryFileSize(
                  ScriptStore.LARGEST_SCRIPT, SizeUnit.BYTES);
              guard.addTo(config.routes);
              ConsoleAssets.addTo(config.routes);
              Routes routes = new Routes(config.routes, state);
              OverviewRoutes.addTo(routes);
              RuleRoutes.addTo(routes);
              EditorRoutes.addTo(routes);
              HistoryRoutes.addTo(routes);
              ListRoutes.addTo(routes);
              JobRoutes.addTo(routes);
              SetupRoutes.addTo(routes);
              routes.addMissingPage();
            });
    // Javalin's own start would print advice on logging, since it does not see our logger.
    ServletContextHandler context = new ServletContextHandler();
    context.addServlet(new ServletHolder(javalin.javalinServlet()), "/*");
    JettyWebSocketServletContainerInitializer.configure(context, null);
    server.setHandler(context);
    server.setErrorHandler(WebConsole::refuse);
    server.addBean(new NetworkConnectionLimit(128, server));
    server.addConnector(connector);
    try {
      server.start();
      return this;
    } catch (Exception failed) {
      close();
      throw new IOException(failed.getMessage(), failed);
    }
  }

  /**
   * Serves the console on loopback. The configuration need not exist yet.
   *
   * @param port 0 for any free one
   * @param deliver for the demo: puts another message into the inbox
   */
  public static WebConsole onLoopback(
      Path config,
      Optional<String> account,
      int port,
      ProcessContext process,
      Optional<Runnable> deliver) {
    try {
      return new WebConsole(
              new ConsoleState(config, account, process, deliver),
              InetSocketAddress.createUnresolved("127.0.0.1", port),
              Optional.empty())
          .start();
    } catch (IOException refused) {
      throw Failure.misconfigured(
          "the console cannot listen on 127.0.0.1:"
              + port
              + ": "
              + refused.getMessage()
              + ". Choose another --port.");
    }
  }

  /**
   * Serves {@code [listen] console}, and leaves its link for the {@code console} command. The link
   * is there by the time that the port answers.
   *
   * @param tls not asked for on loopback, where the link's host is no name that a certificate has
   */
  public static WebConsole forDaemon(
      InetSocketAddress address,
      Supplier<Optional<SSLContext>> tls,
      Settings settings,
      ProcessContext process)
      throws IOException {
    WebConsole console =
        new WebConsole(
            new ConsoleState(settings.file(), Optional.empty(), process, Optional.empty()),
            address,
            Server.isLoopback(address.getHostString()) ? Optional.empty() : tls.get());
    try {
      console.linkFile = Optional.of(ConsoleLink.leave(settings, process.env(), console.link));
    } catch (Failure failure) {
      console.close();
      throw failure;
    }
    console.start();
    LOG.info(
        "the console listens on {}; `sievewatch console` opens it", console.link.getAuthority());
    return console;
  }

  /** Answers what Jetty refuses before any route sees it. It repeats nothing from the request. */
  private static boolean refuse(Request request, Response response, Callback callback) {
    AccessGuard.HEADERS.forEach(response.getHeaders()::put);
    response.getHeaders().put("Content-Type", "text/plain; charset=utf-8");
    Content.Sink.write(
        response,
        true,
        "The console cannot answer this request ("
            + HttpStatus.getMessage(response.getStatus())
            + "). Open the link that it printed, under a name that its certificate has if it uses TLS.",
        callback);
    return true;
  }

  private static QueuedThreadPool threads() {
    QueuedThreadPool threads = new QueuedThreadPool(32, 2);
    threads.setName("console");
    threads.setDaemon(true);
    threads.setStopTimeout(1000);
    return threads;
  }

  private ServerConnector connector(InetSocketAddress address, Optional<SSLContext> tls) {
    HttpConfiguration http = new HttpConfiguration();
    http.setSendServerVersion(false);
    ServerConnector connector;
    if (tls.isPresent()) {
      SslContextFactory.Server factory = new SslContextFactory.Server();
      factory.setSslContext(tls.get());
      // It refuses a Host that the certificate does not name.
      http.addCustomizer(new SecureRequestCustomizer(true));
      connector =
          new ServerConnector(
              server,
              1,
              1,
              new SslConnectionFactory(factory, "http/1.1"),
              new HttpConnectionFactory(http));
    } else {
      connector = new ServerConnector(server, 1, 1, new HttpConnectionFactory(http));
    }
    connector.setHost(address.getHostString());
    connector.setPort(address.getPort());
    return connector;
  }

  private void stop() {
    try {
      connector.close();
      server.stop();
    } catch (Exception unclean) {
      LOG.debug("the console did not stop cleanly", unclean);
    }
  }

  /** Signs a browser in. It holds a secret, so it must not be logged. */
  public URI link() {
    return link;
  }

  @Override
  public void close() {
    linkFile.ifPresent(file -> file.toFile().delete());
    stop();
    state.close();
  }
}
