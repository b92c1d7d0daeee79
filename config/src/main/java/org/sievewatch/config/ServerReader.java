package org.sievewatch.config;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sievewatch.config.Preset.Endpoint;
import org.sievewatch.config.Server.Security;

/** Reads an account's provider and its two servers. */
final class ServerReader {
  private record Ports(int tls, int upgraded, int plain) {
    static final Ports IMAP = new Ports(993, 143, 143);
    static final Ports SMTP = new Ports(465, 587, 25);

    int of(Security security) {
      return security == Security.TLS ? tls : security == Security.STARTTLS ? upgraded : plain;
    }
  }

  private record Trust(Optional<Path> caFile, Optional<String> fingerprint) {}

  private final String name;
  private final String address;
  private final ConfigTable account;
  private final ConfigTable imap;
  private final Path tokens;
  private final Optional<String> imapHost;
  private final Preset provider;

  ServerReader(String name, String address, ConfigTable account, Path tokens) {
    this.name = name;
    this.address = address;
    this.account = account;
    this.tokens = tokens;
    this.imap = account.table("imap").check(Section.IMAP);
    this.imapHost = imap.parsed("host", ServerReader::host);
    this.provider =
        account
            .parsed("provider", Presets::named)
            .orElseGet(() -> Presets.guess(address, imapHost));
  }

  Preset provider() {
    return provider;
  }

  Server imap() {
    Optional<Endpoint> usual = provider.imap();
    boolean mistyped =
        address.isEmpty()
            || (account.has("provider") && account.parsed("provider", Presets::named).isEmpty());
    if (usual.isEmpty() && !mistyped) {
      imap.require(
          List.of("host"),
          "account `"
              + name
              + "` names no IMAP server, and no preset has one for it. Add host ="
              + " \"imap.example.org\" under [accounts."
              + name
              + ".imap].");
    }
    String host = imapHost.or(() -> usual.map(Endpoint::host)).orElse("");
    String user = imap.text("user").orElse(usual.map(known -> known.user(address)).orElse(address));
    SecretReader secrets = secrets(host, user);
    boolean oauth2Only = provider.oauth2Only() && isProviders(host);
    Secret secret = secrets.ofImap(imap, oauth2Only);
    return server(imap, Ports.IMAP, usual, host, user, secret, trust(imap));
  }

  Optional<Smtp> smtp(Server imapServer) {
    ConfigTable smtp = account.table("smtp").check(Section.SMTP);
    Optional<Endpoint> usual = provider.smtp();
    Optional<String> ownHost = smtp.parsed("host", ServerReader::host);
    // The password for some other IMAP server is not for the provider's SMTP server.
    if (!smtp.has("host") && (usual.isEmpty() || !isProviders(imapServer.host()))) {
      if (smtp.exists() && account.deciding(List.of("address")).has("smtp")) {
        smtp.require(
            List.of("host"),
            "[accounts." + name + ".smtp] names no server. Add host = \"smtp.example.org\".");
      }
      return Optional.empty();
    }
    String host = ownHost.or(() -> usual.map(Endpoint::host)).orElse("");
    String user =
        smtp.text("user")
            .or(() -> imap.text("user"))
            .orElse(usual.map(known -> known.user(address)).orElse(address));
    Secret secret =
        secrets(imapServer.host(), imapServer.user()).own(smtp).orElse(imapServer.secret());
    // Proton Bridge serves both protocols with one certificate.
    boolean oneHost = ownHost.isEmpty() && host.equals(imapServer.host());
    Trust trust = trust(oneHost && !smtp.has("ca_file") && !smtp.has("fingerprint") ? imap : smtp);
    return Optional.of(
        new Smtp(
            server(smtp, Ports.SMTP, usual, host, user, secret, trust),
            smtp.choice("redirect", Smtp.Redirect.values()).orElse(provider.quirks().redirect()),
            smtp.number("max_per_hour", 1, 1_000_000).orElse(60)));
  }

  private SecretReader secrets(String host, String user) {
    String file = java.net.URLEncoder.encode((user + "_" + host).toLowerCase(Locale.ROOT), UTF_8);
    return new SecretReader(
        name,
        account,
        provider,
        tokens.resolve(file.replace("%40", "@").replace("*", "%2A") + ".json"));
  }

  private boolean isProviders(String host) {
    return provider.imap().filter(usual -> usual.host().equals(host)).isPresent();
  }

  private static Server server(
      ConfigTable table,
      Ports ports,
      Optional<Endpoint> usual,
      String host,
      String user,
      Secret secret,
      Trust trust) {
    Optional<Integer> ownPort = table.number("port", 1, 65_535);
    Security security =
        table
            .choice("security", Security.values())
            .or(() -> ownPort.filter(port -> port == ports.tls()).map(port -> Security.TLS))
            .or(
                () ->
                    ownPort
                        .filter(port -> port == ports.upgraded() || port == ports.plain())
                        .map(port -> Security.STARTTLS))
            .or(() -> usual.map(Endpoint::security))
            .orElse(Security.TLS);
    int port =
        ownPort
            .or(() -> usual.filter(known -> known.security() == security).map(Endpoint::port))
            .orElse(ports.of(security));
    boolean loopback = Server.isLoopback(host);
    if (security == Security.NONE && !loopback && !host.isEmpty()) {
      table.fault(
          "security",
          "security = \"none\" would send the secret to "
              + host
              + " in the clear, and is only for"
              + " a loopback host (localhost, 127.0.0.1). Use \"tls\" or \"starttls\".");
    }
    return new Server(
        host,
        port,
        security,
        user,
        secret,
        trust.caFile(),
        trust.fingerprint(),
        table.flag("compress").orElse(!loopback));
  }

  private static Trust trust(ConfigTable server) {
    ConfigTable table = server.deciding(List.of("ca_file", "fingerprint"));
    if (table.has("ca_file") && table.has("fingerprint")) {
      table.fault(
          "fingerprint",
          "`fingerprint` trusts one certificate and no other, so `ca_file` would do nothing. Keep one of them.");
    }
    return new Trust(table.path("ca_file"), table.parsed("fingerprint", ServerReader::fingerprint));
  }

  private static String fingerprint(String text) {
    String digits =
        text.toLowerCase(Locale.ROOT)
            .replaceFirst("^sha-?256( fingerprint)?[:=]", "")
            .replaceAll("[: ]", "");
    if (!digits.matches("[0-9a-f]{64}")) {
      throw new IllegalArgumentException(
          "write \"sha256:\" and the 64 hex digits of the certificate's SHA-256 fingerprint."
              + " `sievewatch doctor` shows that of a certificate that is not trusted.");
    }
    return digits;
  }

  private static String host(String text) {
    String host = text.toLowerCase(Locale.ROOT);
    if (host.startsWith("[") && host.endsWith("]")) {
      host = host.substring(1, host.length() - 1);
    }
    boolean hasPort = host.indexOf(':') >= 0 && host.indexOf(':') == host.lastIndexOf(':');
    if (hasPort
        || host.isEmpty()
        || host.chars().anyMatch(c -> !Character.isLetterOrDigit(c) && ".-_:%".indexOf(c) < 0)) {
      throw new IllegalArgumentException(
          "write the server's name alone, such as \"mail.example.org\"; `port` and `security` are keys of their own.");
    }
    return host.chars().allMatch(c -> c < 128) ? host : java.net.IDN.toASCII(host);
  }
}
