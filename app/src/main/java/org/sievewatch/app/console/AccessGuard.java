package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.Semaphore;

/**
 * Lets in only a browser that has opened the console's link, and only on the console's own pages.
 */
final class AccessGuard {
  private static final String POLICY =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

  /** On every reply. */
  static final Map<String, String> HEADERS =
      Map.of(
          "Content-Security-Policy",
          POLICY,
          "X-Content-Type-Options",
          "nosniff",
          "Referrer-Policy",
          "same-origin",
          "Cache-Control",
          "no-store");

  private static final SecureRandom RANDOM = new SecureRandom();

  private final String secret = token();
  private final Set<String> hosts;
  private final boolean tls;
  private final Semaphore slowed = new Semaphore(2);

  /** By a hash of the cookie, so that the time of a look-up tells nothing. */
  private final Cache<UUID, Boolean> sessions =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumSize(64)
          .expireAfterAccess(Duration.ofHours(12))
          .build();

  AccessGuard(String host, boolean tls) {
    this.hosts = Set.copyOf(List.of(host, "127.0.0.1", "localhost", "[::1]"));
    this.tls = tls;
  }

  String loginPath() {
    return "/login?key=" + secret;
  }

  void addTo(RoutesConfig routes) {
    routes.before(this::check);
    routes.get("/login", this::login);
  }

  private void check(Context http) {
    HEADERS.forEach(http::header);
    String host = Objects.requireNonNullElse(http.header("Host"), "");
    String origin = http.header("Origin");
    boolean reads = http.req().getMethod().equals("GET");
    // Another site can point its own name at this address. Under TLS it would lack the certificate.
    if (!tls && !hosts.contains(host.replaceFirst(":\\d+$", ""))) {
      refuse(
          http, 403, "The console does not answer under this name. Open the link that it printed.");
    } else if (origin == null ? !reads : !origin.equals((tls ? "https://" : "http://") + host)) {
      refuse(http, 403, "The request came from another site, so nothing was done.");
    } else if (!(reads && http.path().equals("/login")) && !signedIn(http)) {
      refuse(http, 401, "You are not signed in. Run `sievewatch console`, and open its link.");
    }
  }

  private boolean signedIn(Context http) {
    String cookie = http.cookie(cookieName(http));
    return cookie != null && sessions.getIfPresent(hash(cookie)) != null;
  }

  private void login(Context http) throws InterruptedException {
    String key = Objects.requireNonNullElse(http.queryParam("key"), "");
    if (!MessageDigest.isEqual(secret.getBytes(UTF_8), key.getBytes(UTF_8))) {
      // Only two wait at a time, so that guesses cannot take all the threads.
      boolean waits = slowed.tryAcquire();
      if (waits) {
        try {
          Thread.sleep(1000);
        } finally {
          slowed.release();
        }
      }
      refuse(
          http,
          waits ? 401 : 429,
          "This link is not, or is no longer, the console's. Run `sievewatch console` for a new one.");
      return;
    }
    String session = token();
    sessions.put(hash(session), true);
    http.header(
        "Set-Cookie",
        cookieName(http)
            + "="
            + session
            + "; Path=/; HttpOnly; SameSite=Strict"
            + (tls ? "; Secure" : ""));
    // After a redirect from another site's link, a browser would withhold a strict cookie.
    http.html(
        "<!doctype html><meta name=\"color-scheme\" content=\"light dark\"><meta http-equiv=\"refresh\" content=\"0; url=/\"><title>sievewatch</title><link rel=\"icon\" href=\"data:,\"><a href=\"/\">Open the console</a>");
  }

  /** Browsers share cookies among a host's ports. */
  private static String cookieName(Context http) {
    return "sievewatch-" + http.req().getLocalPort();
  }

  private static void refuse(Context http, int status, String text) {
    http.status(status)
        .contentType("text/plain; charset=utf-8")
        .result(text)
        .skipRemainingHandlers();
  }

  private static UUID hash(String cookie) {
    return UUID.nameUUIDFromBytes(cookie.getBytes(UTF_8));
  }

  private static String token() {
    byte[] bytes = new byte[32];
    RANDOM.nextBytes(bytes);
    return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
  }
}
