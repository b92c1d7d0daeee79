package org.sievewatch.config;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Optional;

/**
 * What {@code run} serves. The addresses are not yet resolved.
 *
 * @param tls present whenever an address is not loopback
 */
public record Listen(
    Optional<InetSocketAddress> console,
    Optional<InetSocketAddress> managesieve,
    Optional<Certificate> tls) {

  /** A server's certificate chain and its private key, each in a PEM file. */
  public record Certificate(Path certFile, Path keyFile) {}

  static Listen read(ConfigTable table) {
    table.check(Section.LISTEN);
    Optional<Path> cert = table.path("cert_file");
    Optional<Path> key = table.path("key_file");
    if (table.has("cert_file") != table.has("key_file")) {
      table.fault(
          table.has("cert_file") ? "cert_file" : "key_file",
          "`cert_file` and `key_file` go together. Add the other one.");
    }
    return new Listen(
        address(table, "console"),
        address(table, "managesieve"),
        cert.flatMap(file -> key.map(other -> new Certificate(file, other))));
  }

  private static Optional<InetSocketAddress> address(ConfigTable table, String key) {
    Optional<InetSocketAddress> address = table.parsed(key, Configuration::listener);
    if (address.filter(given -> !Server.isLoopback(given.getHostString())).isPresent()
        && !table.has("cert_file")
        && !table.has("key_file")) {
      table.fault(
          key,
          "`"
              + key
              + "` is not on loopback, so it needs TLS. Add `cert_file` and `key_file`, or use 127.0.0.1.");
    }
    return address;
  }
}
