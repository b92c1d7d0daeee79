package org.sievewatch.agent.testing;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonObject;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLDecoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An authorisation server on loopback. It checks PKCE and the client, and is as strict as any
 * provider: a refresh token serves once, and its second use ends the grant.
 */
public final class OAuthServer implements AutoCloseable {
  public static final String CLIENT_SECRET = "client s3cret&";

  /** The next answers of the token endpoint: an error's code, or an HTTP status. */
  public final Queue<String> refusals = new ConcurrentLinkedQueue<>();

  /** The grant type of each request for a token. */
  public final List<String> grants = new CopyOnWriteArrayList<>();

  public volatile Map<String, String> authorisation = Map.of();
  public volatile boolean rotates = true;
  public volatile boolean offline = true;
  public volatile boolean denies;
  public volatile boolean basicOnly;
  public volatile Runnable beforeAnswer = () -> {};

  private final HttpServer server;
  private final String user;
  private volatile int issued;
  private volatile String refreshToken = "";

  public OAuthServer(String user) throws IOException {
    this.user = user;
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext("/authorize", this::authorize);
    server.createContext("/device", this::device);
    server.createContext("/token", this::token);
    server.createContext("/introspect", this::introspect);
    server.start();
  }

  public String url() {
    return "http://127.0.0.1:" + server.getAddress().getPort();
  }

  /** The {@code oauth2} key of an account. */
  public String toml() {
    return "oauth2 = { client_id = 'app', client_secret = '%2$s', scopes = ['mail', 'offline'], authorize_url = '%1$s/authorize', token_url = '%1$s/token', device_url = '%1$s/device' }\n"
        .formatted(url(), CLIENT_SECRET);
  }

  public void revoke() {
    refreshToken = "";
  }

  /** Makes the access token that is out no longer valid. */
  public void endAccess() {
    issued++;
  }

  /** Where a browser ends once its user has answered on this page. */
  public static String consent(URI page) {
    return get(page).getHeaderField("Location");
  }

  /** The HTTP status that a browser gets. */
  public static int visit(String url) {
    return get(URI.create(url)).getHeaderField(0).contains(" 200") ? 200 : 400;
  }

  private static HttpURLConnection get(URI url) {
    try {
      HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
      connection.setInstanceFollowRedirects(false);
      return connection;
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }

  private void authorize(HttpExchange exchange) throws IOException {
    Map<String, String> asked = form(exchange.getRequestURI().getRawQuery());
    authorisation = asked;
    exchange
        .getResponseHeaders()
        .set(
            "Location",
            asked.get("redirect_uri")
                + (denies ? "?error=access_denied" : "?code=4%2Fcode")
                + "&state="
                + asked.get("state"));
    answer(exchange, 302, "{}");
  }

  private void device(HttpExchange exchange) throws IOException {
    authorisation = body(exchange);
    answer(
        exchange,
        200,
        "{\"device_code\":\"dev\",\"user_code\":\"WDJB-MJHT\",\"verification_uri\":\""
            + url()
            + "/enter\",\"expires_in\":600,\"interval\":1}");
  }

  private void token(HttpExchange exchange) throws IOException {
    Map<String, String> asked = body(exchange);
    String grant = asked.get("grant_type");
    grants.add(grant);
    beforeAnswer.run();
    String refusal = refusals.poll();
    if (refusal != null && refusal.matches("\\d+")) {
      answer(exchange, Integer.parseInt(refusal), "<html>");
      return;
    }
    if (!knowsClient(exchange, asked)) {
      refusal = "invalid_client";
    } else if (refusal == null && !isValid(grant, asked)) {
      refusal = "invalid_grant";
      revoke();
    }
    if (refusal != null) {
      answer(
          exchange,
          400,
          "{\"error\":\"" + refusal + "\",\"error_description\":\"so says\\r\\nthe server\"}");
      return;
    }
    JsonObject tokens = new JsonObject();
    tokens.addProperty("access_token", "access-" + ++issued);
    tokens.addProperty("token_type", "bearer");
    tokens.addProperty("expires_in", 3600);
    if (offline && (rotates || !grant.equals("refresh_token"))) {
      refreshToken = "refresh-" + issued;
      tokens.addProperty("refresh_token", refreshToken);
    }
    answer(exchange, 200, tokens.toString());
  }

  private boolean knowsClient(HttpExchange exchange, Map<String, String> asked) {
    if (basicOnly) {
      byte[] pair = "app:client+s3cret%26".getBytes(US_ASCII);
      return ("Basic " + Base64.getEncoder().encodeToString(pair))
          .equals(exchange.getRequestHeaders().getFirst("Authorization"));
    }
    return "app".equals(asked.get("client_id"))
        && CLIENT_SECRET.equals(asked.getOrDefault("client_secret", CLIENT_SECRET));
  }

  private boolean isValid(String grant, Map<String, String> asked) {
    return switch (grant) {
      case "refresh_token" -> refreshToken.equals(asked.get("refresh_token"));
      case "authorization_code" ->
          "4/code".equals(asked.get("code"))
              && authorisation.get("redirect_uri").equals(asked.get("redirect_uri"))
              && challenge(asked.get("code_verifier")).equals(authorisation.get("code_challenge"));
      default -> "dev".equals(asked.get("device_code"));
    };
  }

  // RFC 7662, for the IMAP server.
  private void introspect(HttpExchange exchange) throws IOException {
    boolean active = ("access-" + issued).equals(body(exchange).get("token"));
    answer(exchange, 200, "{\"active\":" + active + ",\"email\":\"" + user + "\"}");
  }

  private static String challenge(String verifier) {
    try {
      return Base64.getUrlEncoder()
          .withoutPadding()
          .encodeToString(MessageDigest.getInstance("SHA-256").digest(verifier.getBytes(US_ASCII)));
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError(impossible);
    }
  }

  private static Map<String, String> body(HttpExchange exchange) throws IOException {
    return form(new String(exchange.getRequestBody().readAllBytes(), UTF_8));
  }

  private static Map<String, String> form(String encoded) {
    return Stream.of(encoded.split("&"))
        .map(pair -> pair.split("=", 2))
        .collect(Collectors.toMap(pair -> pair[0], pair -> URLDecoder.decode(pair[1], UTF_8)));
  }

  private static void answer(HttpExchange exchange, int status, String body) throws IOException {
    try (exchange) {
      exchange.getResponseHeaders().set("Content-Type", "application/json");
      exchange.getResponseHeaders().set("Connection", "close");
      exchange.sendResponseHeaders(status, body.length());
      exchange.getResponseBody().write(body.getBytes(UTF_8));
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
