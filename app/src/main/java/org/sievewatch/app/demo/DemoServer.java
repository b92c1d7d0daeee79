package org.sievewatch.app.demo;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import java.time.Duration;
import java.util.stream.Stream;

/** Sets up the mail server of the demos, and of the training for the class-data archive. */
public final class DemoServer {
  /** GreenMail's own limit is two seconds, which a small or busy machine does not meet. */
  private static final Duration START_LIMIT = Duration.ofMinutes(2);

  private DemoServer() {}

  /** A server with a free port for each of these protocols. It is not started yet. */
  public static GreenMail speaking(String... protocols) {
    return new GreenMail(Stream.of(protocols).map(DemoServer::setup).toArray(ServerSetup[]::new));
  }

  private static ServerSetup setup(String protocol) {
    ServerSetup setup = new ServerSetup(0, "127.0.0.1", protocol);
    setup.setServerStartupTimeout(START_LIMIT.toMillis());
    return setup;
  }
}
