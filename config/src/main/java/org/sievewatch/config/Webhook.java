package org.sievewatch.config;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Optional;

/**
 * Where {@code notify "webhook:NAME"} posts to.
 *
 * @param url a secret, since it is all that most services ask for
 * @param token a bearer token
 * @param allowHttp whether plain HTTP may go to a host that is not loopback
 */
public record Webhook(
    String name, Kind kind, Secret url, Optional<Secret> token, boolean allowHttp, int maxPerHour) {
  /** Which service's format it takes. */
  public enum Kind {
    NTFY,
    SLACK,
    DISCORD,
    JSON
  }

  /**
   * Throws {@link IllegalArgumentException}, with a message for the user that quotes no part of the
   * URL.
   */
  public static URI checkedUrl(String text, Kind kind, boolean allowHttp) {
    URI url;
    try {
      url = new URI(text.strip());
    } catch (URISyntaxException quotesTheUrl) {
      throw new IllegalArgumentException(
          "this is not a URL. Write it with https://, and with %20 for a space.");
    }
    boolean plain = "http".equalsIgnoreCase(url.getScheme());
    if (url.getHost() == null
        || url.getPort() > 65_535
        || !(plain || "https".equalsIgnoreCase(url.getScheme()))) {
      throw new IllegalArgumentException("write a URL that starts with https:// and a host.");
    }
    if (plain && !allowHttp && !Server.isLoopback(url.getHost())) {
      throw new IllegalArgumentException(
          "plain HTTP would show it, and your mail's subjects, to the network. Use https://, or set allow_http = true.");
    }
    if (kind == Kind.NTFY && !url.getRawPath().matches(".*/[-_A-Za-z0-9]{1,64}/?")) {
      throw new IllegalArgumentException(
          "an ntfy URL ends in its topic, as in https://ntfy.example/mail.");
    }
    return url;
  }
}
