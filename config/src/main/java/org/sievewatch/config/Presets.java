package org.sievewatch.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.config.Preset.Authority;
import org.sievewatch.config.Preset.Endpoint;
import org.sievewatch.config.Preset.Quirks;

/** The known providers, from {@code presets.properties}. */
public final class Presets {
  private static final Properties DATA = load();
  private static final List<String> IDS = words(DATA.getProperty("providers"));
  private static final Map<String, Preset> BUILT = new ConcurrentHashMap<>();

  private Presets() {}

  public static List<Preset> all() {
    return IDS.stream().map(Presets::named).toList();
  }

  /** Throws {@link IllegalArgumentException}, with a message for the user. */
  public static Preset named(String name) {
    String id = name.toLowerCase(Locale.ROOT);
    if (id.equals(Preset.NONE.id())) {
      return Preset.NONE;
    }
    if (!IDS.contains(id)) {
      throw new IllegalArgumentException(
          "no preset is called \""
              + name
              + "\". Did you mean \""
              + KeySpelling.nearest(id, IDS)
              + "\"? There are "
              + String.join(", ", IDS)
              + " and none.");
    }
    return BUILT.computeIfAbsent(id, Presets::build);
  }

  /** The provider that gives out addresses in this one's domain. */
  public static Optional<Preset> forAddress(String address) {
    String domain = address.substring(address.lastIndexOf('@') + 1).toLowerCase(Locale.ROOT);
    for (String id : IDS) {
      if (lists(id + ".domains", domain) && !lists(id + ".not_domains", domain)) {
        return Optional.of(named(id));
      }
    }
    return Optional.empty();
  }

  /** The provider that receives mail at this MX host. */
  public static Optional<Preset> forExchanger(String host) {
    String name = "." + host.toLowerCase(Locale.ROOT);
    return IDS.stream()
        .filter(
            id ->
                words(DATA.getProperty(id + ".mx")).stream()
                    .anyMatch(mx -> name.endsWith("." + mx)))
        .findFirst()
        .map(Presets::named);
  }

  /**
   * The provider of an account that names none. A host counts for more than an address, unless it
   * is this machine, where a bridge or a proxy stands in for the provider.
   */
  public static Preset guess(String address, Optional<String> imapHost) {
    Optional<Preset> byAddress = forAddress(address);
    if (imapHost.isEmpty() || Server.isLoopback(imapHost.get())) {
      return byAddress.orElse(Preset.NONE);
    }
    String host = imapHost.get();
    return Stream.concat(byAddress.map(Preset::id).stream(), IDS.stream())
        .filter(
            id ->
                get(id, "imap").orElse("").startsWith(host + " ")
                    || lists(id + ".other_hosts", host))
        .findFirst()
        .map(Presets::named)
        .orElse(Preset.NONE);
  }

  private static boolean lists(String key, String domain) {
    for (String entry : words(DATA.getProperty(key))) {
      if (entry.equals(domain)
          || (entry.startsWith("*.") && domain.endsWith(entry.substring(1)))
          || (entry.endsWith(".*")
              && domain.regionMatches(0, entry, 0, entry.length() - 1)
              && domain.substring(entry.length() - 1).matches("com|(com?\\.)?[a-z]{2}"))) {
        return true;
      }
    }
    return false;
  }

  private static Preset build(String id) {
    Quirks usual = Quirks.NONE;
    return new Preset(
        id,
        get(id, "name").orElseThrow(),
        get(id, "imap").map(Presets::endpoint),
        get(id, "smtp").map(Presets::endpoint),
        get(id, "token_url").map(url -> authority(id, url)),
        flag(id, "oauth2_only", false),
        get(id, "secret").orElseThrow(),
        new Quirks(
            number(id, "command_length", usual.commandLength()),
            flag(id, "whole_header", usual.wholeHeader()),
            flag(id, "inexact_size", usual.inexactSize()),
            flag(id, "unreliable_structure", usual.unreliableStructure()),
            flag(id, "unreliable_copyuid", usual.unreliableCopyUid()),
            flag(id, "keywords", usual.keywords()),
            number(id, "visible_messages", usual.visibleMessages()),
            number(id, "max_connections", usual.maxConnections()),
            number(id, "daily_download_mb", usual.dailyDownloadMb()),
            number(id, "daily_upload_mb", usual.dailyUploadMb()),
            get(id, "envelope_from_header"),
            get(id, "envelope_to_header"),
            get(id, "trash"),
            get(id, "folder_prefix").orElse(usual.folderPrefix()),
            words(get(id, "label_roots").orElse(null)),
            flag(id, "rebuilds_mail", usual.rebuildsMail()),
            flag(id, "sends_to_header", usual.sendsToHeader()),
            get(id, "redirect")
                .map(mode -> Smtp.Redirect.valueOf(mode.toUpperCase(Locale.ROOT)))
                .orElse(usual.redirect()),
            flag(id, "own_sender_only", usual.ownSenderOnly())));
  }

  private static Endpoint endpoint(String text) {
    List<String> words = words(text);
    return new Endpoint(
        words.get(0),
        Integer.parseInt(words.get(1)),
        Server.Security.valueOf(words.get(2).toUpperCase(Locale.ROOT)),
        words.contains("local-part"));
  }

  private static Authority authority(String id, String tokenUrl) {
    Map<String, String> parameters = new HashMap<>();
    for (String pair : words(get(id, "authorize_with").orElse(null))) {
      parameters.put(pair.substring(0, pair.indexOf('=')), pair.substring(pair.indexOf('=') + 1));
    }
    return new Authority(
        get(id, "authorize_url").orElseThrow(),
        tokenUrl,
        get(id, "device_url"),
        words(get(id, "scopes").orElseThrow()),
        Map.copyOf(parameters),
        get(id, "redirect_host").orElse("127.0.0.1"),
        get(id, "login_advice").orElse(""));
  }

  private static boolean flag(String id, String key, boolean otherwise) {
    return get(id, key).map(Boolean::parseBoolean).orElse(otherwise);
  }

  private static int number(String id, String key, int otherwise) {
    return get(id, key).map(Integer::parseInt).orElse(otherwise);
  }

  private static Optional<String> get(String id, String key) {
    String own = DATA.getProperty(id + "." + key);
    String like = DATA.getProperty(id + ".like");
    return own == null && like != null ? get(like, key) : Optional.ofNullable(own);
  }

  private static List<String> words(@Nullable String text) {
    return text == null ? List.of() : List.of(text.split(" ", -1));
  }

  private static Properties load() {
    try (InputStream in = requireNonNull(Presets.class.getResourceAsStream("presets.properties"))) {
      Properties data = new Properties();
      data.load(new java.io.InputStreamReader(in, UTF_8));
      return data;
    } catch (IOException broken) {
      throw new UncheckedIOException(broken);
    }
  }
}
