package org.sievewatch.agent.adapter.net;

import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.sievewatch.config.Server;

/**
 * Where a server is, and whom to take for it.
 *
 * @param caFile certificates to trust beside the system's; the host name is still verified
 * @param fingerprint the SHA-256 of the one certificate to trust, whatever it names
 * @param timeout the longest wait to connect, to read or to write
 */
public record Endpoint(
    String host, int port, @Nullable Path caFile, @Nullable String fingerprint, Duration timeout) {
  public static Endpoint of(Server server, Duration timeout) {
    return new Endpoint(
        server.host(),
        server.port(),
        server.caFile().orElse(null),
        server.fingerprint().orElse(null),
        timeout);
  }

  /** As messages name it. */
  @Override
  public String toString() {
    return (host.indexOf(':') < 0 ? host : "[" + host + "]") + ":" + port;
  }

  public int timeoutMillis() {
    return (int) Math.max(1, Math.min(Integer.MAX_VALUE, timeout.toMillis()));
  }
}
