package org.sievewatch.config;

import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.sievewatch.config.Preset.Authority;

/** Reads where a server's secret comes from: one of four kinds of password, or OAuth2. */
final class SecretReader {
  private enum Auth {
    PASSWORD,
    OAUTH2
  }

  private static final List<String> PASSWORDS =
      List.of("password", "password_env", "password_file", "password_command");
  private static final List<String> KEYS =
      List.of("auth", "password", "password_env", "password_file", "password_command");
  private static final Secret STAND_IN = new Secret.Password("");

  private final String name;
  private final ConfigTable oauth2;
  private final Preset provider;
  private final Path tokenFile;

  SecretReader(String name, ConfigTable account, Preset provider, Path tokenFile) {
    this.name = name;
    this.oauth2 = account.table("oauth2").check(Section.OAUTH2);
    this.provider = provider;
    this.tokenFile = tokenFile;
  }

  Secret ofImap(ConfigTable imap, boolean oauth2Only) {
    Optional<Secret> own = own(imap);
    if (own.isEmpty() && (oauth2.exists() || oauth2Only)) {
      return oauth2();
    }
    if (own.isEmpty()) {
      requirePassword(imap);
    }
    boolean isToken = imap.deciding(KEYS).choice("auth", Auth.values()).orElse(null) == Auth.OAUTH2;
    for (String key : PASSWORDS) {
      if (oauth2Only && !isToken && imap.deciding(KEYS).has(key)) {
        imap.fault(
            key,
            provider.name()
                + " accepts no password. Write auth = \"oauth2\" in its place. "
                + provider.secretAdvice());
      }
    }
    return own.orElse(STAND_IN);
  }

  /** The secret that this table names. An account's own replaces any in [defaults]. */
  Optional<Secret> own(ConfigTable server) {
    ConfigTable table = server.deciding(KEYS);
    Optional<Auth> auth = table.choice("auth", Auth.values());
    if (auth.equals(Optional.of(Auth.PASSWORD))) {
      table = server.deciding(PASSWORDS);
      requirePassword(server);
    }
    if (auth.equals(Optional.of(Auth.OAUTH2))) {
      return Optional.of(oauth2());
    }
    List<String> given = PASSWORDS.stream().filter(table::has).toList();
    if (given.isEmpty()) {
      return table.has("auth") ? Optional.of(STAND_IN) : Optional.empty();
    }
    if (given.size() > 1) {
      table.fault(
          given.get(1),
          "`" + given.get(0) + "` and `" + given.get(1) + "` both give the password. Keep one.");
    }
    return Optional.of(password(table, given.get(0)).orElse(STAND_IN));
  }

  private void requirePassword(ConfigTable server) {
    server.require(
        PASSWORDS,
        "account `"
            + name
            + "` has no secret. Under [accounts."
            + name
            + ".imap], add"
            + " password_command, password_file, password_env or password, or auth = \"oauth2\".");
  }

  private static Optional<Secret> password(ConfigTable table, String key) {
    return switch (key) {
      case "password_env" -> table.parsed(key, SecretReader::variable);
      case "password_file" -> table.path(key).map(Secret.File::new);
      case "password_command" ->
          table.command(key).map(line -> new Secret.Command(line, table.source().folder()));
      default -> table.text(key).map(Secret.Password::new);
    };
  }

  // Never quoted: people put the password itself here.
  static Secret variable(String text) {
    if (text.chars().anyMatch(c -> !Character.isLetterOrDigit(c) && "_.-".indexOf(c) < 0)) {
      throw new IllegalArgumentException(
          "write the variable's name alone, without $, such as \"MAIL_PASSWORD\".");
    }
    return new Secret.Variable(text);
  }

  private Secret oauth2() {
    if (oauth2.deciding(List.of("token_command", "client_id")).has("token_command")) {
      return new Secret.TokenCommand(
          oauth2.command("token_command").orElse(""), oauth2.source().folder());
    }
    Optional<Authority> usual = provider.oauth2();
    String where = " under [accounts." + name + ".oauth2]";
    oauth2.require(
        List.of("client_id"),
        "OAuth2 needs a `client_id`"
            + where
            + ", or a `token_command`. docs/providers.md tells how to register a client.");
    if (usual.isEmpty() && oauth2.has("client_id")) {
      oauth2.require(
          List.of("token_url"),
          "no preset has this provider's OAuth2 server. Add `token_url`" + where + ".");
      oauth2.require(
          List.of("authorize_url", "device_url"),
          "`login` needs an `authorize_url` or a `device_url`" + where + ".");
    }
    String tenant = oauth2.parsed("tenant", SecretReader::tenant).orElse("common");
    return new OAuth2(
        oauth2.parsed("client_id", text -> text).orElse(""),
        oauth2.text("client_secret"),
        url("authorize_url", usual.map(Authority::authorizeUrl), tenant),
        url("token_url", usual.map(Authority::tokenUrl), tenant).orElse(URI.create("")),
        url("device_url", usual.flatMap(Authority::deviceUrl), tenant),
        oauth2.texts("scopes").or(() -> usual.map(Authority::scopes)).orElse(List.of()),
        usual.map(Authority::authorizeParameters).orElse(Map.of()),
        tokenFile);
  }

  private Optional<URI> url(String key, Optional<String> usual, String tenant) {
    Function<String, URI> parser = text -> secureUrl(text.replace("{tenant}", tenant));
    return oauth2.parsed(key, parser).or(() -> usual.map(parser));
  }

  private static URI secureUrl(String text) {
    try {
      URI url = new URI(text);
      String host = url.getHost();
      if (host != null
          && ("https".equalsIgnoreCase(url.getScheme())
              || ("http".equalsIgnoreCase(url.getScheme()) && Server.isLoopback(host)))) {
        return url;
      }
    } catch (URISyntaxException wrong) {
      throw new IllegalArgumentException("this is not a URL: " + wrong.getReason() + ".", wrong);
    }
    throw new IllegalArgumentException(
        "write a URL that starts with https://; http:// is only for a loopback host.");
  }

  private static String tenant(String text) {
    if (!text.matches("[A-Za-z0-9][A-Za-z0-9.-]*")) {
      throw new IllegalArgumentException(
          "write the tenant's id or domain, such as \"example.onmicrosoft.com\".");
    }
    return text;
  }
}
