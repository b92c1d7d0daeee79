package org.sievewatch.config;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;

/**
 * How to reach and log in to an IMAP or SMTP server.
 *
 * @param fingerprint the SHA-256 of the one certificate to trust, as 64 lower-case hex digits
 * @param compress whether to use COMPRESS where it is offered; IMAP only
 */
public record Server(
    String host,
    int port,
    Security security,
    String user,
    Secret secret,
    Optional<Path> caFile,
    Optional<String> fingerprint,
    boolean compress) {
  /** How the connection is protected. */
  public enum Security {
    TLS,
    STARTTLS,
    NONE
  }

  /** Whether a host is this machine, judged by its spelling: a look-up could be forged. */
  public static boolean isLoopback(String host) {
    return switch (host.toLowerCase(Locale.ROOT)) {
      case "localhost", "localhost.", "127.0.0.1", "::1", "[::1]", "0:0:0:0:0:0:0:1" -> true;
      default ->
          host.startsWith("127.") && host.matches("127(\\.(25[0-5]|2[0-4]\\d|1?\\d?\\d)){3}");
    };
  }
}
