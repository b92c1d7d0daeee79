package org.sievewatch.agent.adapter.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Webhook;

/** A webhook's URL and authorisation, read from where the configuration says. Both are secret. */
final class WebhookAddress {
  private final URI url;
  private final Optional<String> token;

  private WebhookAddress(URI url, Optional<String> token) {
    this.url = url;
    this.token = token;
  }

  /** Throws a {@link Failure} that quotes neither. */
  static WebhookAddress of(Webhook webhook, Map<String, String> env) {
    // The error for a missing file would show its name.
    if (webhook.url() instanceof Secret.File file
        && file.path().toString().matches("(?is).*https?:.*")) {
      throw Failure.misconfigured("`url_file` holds a URL, and not the name of a file. Use `url`.");
    }
    URI url;
    try {
      url =
          Webhook.checkedUrl(
              Secrets.read("url", webhook.url(), env), webhook.kind(), webhook.allowHttp());
    } catch (IllegalArgumentException invalid) {
      throw Failure.misconfigured("its URL cannot be used: " + invalid.getMessage());
    }
    Optional<String> token =
        webhook.token().map(secret -> Secrets.read("token", secret, env).strip());
    if (token.isPresent() && !token.get().matches("[!-~]+")) {
      throw Failure.misconfigured(
          "its token has a space or a character that is not ASCII. Give the token alone, without \"Bearer\".");
    }
    return new WebhookAddress(URI.create(url.toASCIIString()), token);
  }

  /** What is requested: the URL without its user and its fragment. */
  URI target(Webhook.Kind kind) {
    List<String> query = new ArrayList<>();
    if (url.getRawQuery() != null) {
      query.addAll(List.of(url.getRawQuery().split("&", -1)));
    }
    if (kind == Webhook.Kind.DISCORD) {
      // Without this, Discord reports success before it has stored the message.
      query.removeIf(parameter -> parameter.startsWith("wait="));
      query.add("wait=true");
    }
    // ntfy knows no topic with a slash behind it.
    String path =
        kind == Webhook.Kind.NTFY ? url.getRawPath().replaceFirst("/$", "") : url.getRawPath();
    return URI.create(
        url.getScheme()
            + "://"
            + url.getHost()
            + (url.getPort() < 0 ? "" : ":" + url.getPort())
            + path
            + (query.isEmpty() ? "" : "?" + String.join("&", query)));
  }

  /** The token (RFC 6750), or else the user and the password in the URL (RFC 7617). */
  Optional<String> authorization() {
    return token
        .map(bearer -> "Bearer " + bearer)
        .or(
            () ->
                Optional.ofNullable(url.getUserInfo())
                    .map(
                        user ->
                            "Basic " + Base64.getEncoder().encodeToString(user.getBytes(UTF_8))));
  }

  /** Whether a server's words repeat any part of the secrets. */
  boolean showsIn(String text) {
    String lower = text.toLowerCase(Locale.ROOT);
    String secrets = url.getSchemeSpecificPart() + " " + authorization().orElse("");
    return Stream.of(secrets.toLowerCase(Locale.ROOT).split("[^a-z0-9]+"))
        .anyMatch(part -> part.length() > 2 && lower.contains(part));
  }
}
