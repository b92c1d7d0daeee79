package org.sievewatch.agent.adapter.auth.oauth;

import com.nimbusds.oauth2.sdk.AccessTokenResponse;
import com.nimbusds.oauth2.sdk.AuthorizationGrant;
import com.nimbusds.oauth2.sdk.ErrorObject;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.Scope;
import com.nimbusds.oauth2.sdk.TokenRequest;
import com.nimbusds.oauth2.sdk.auth.ClientAuthentication;
import com.nimbusds.oauth2.sdk.auth.ClientSecretBasic;
import com.nimbusds.oauth2.sdk.auth.ClientSecretPost;
import com.nimbusds.oauth2.sdk.auth.Secret;
import com.nimbusds.oauth2.sdk.device.DeviceAuthorizationRequest;
import com.nimbusds.oauth2.sdk.device.DeviceAuthorizationSuccessResponse;
import com.nimbusds.oauth2.sdk.http.HTTPRequest;
import com.nimbusds.oauth2.sdk.http.HTTPResponse;
import com.nimbusds.oauth2.sdk.id.ClientID;
import com.nimbusds.oauth2.sdk.token.RefreshToken;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.config.OAuth2;

/** The requests that go straight to the provider. No answer is a {@link ServerFailure}. */
final class AuthorisationServer {
  private static final Duration USUAL_LIFETIME = Duration.ofHours(1);
  private static final Duration MARGIN = Duration.ofMinutes(5);

  private final OAuth2 client;
  private final Duration timeout;
  private final Clock clock;

  AuthorisationServer(OAuth2 client, Duration timeout, Clock clock) {
    this.client = client;
    this.timeout = timeout;
    this.clock = clock;
  }

  ClientID clientId() {
    return new ClientID(client.clientId());
  }

  @Nullable Scope scope() {
    return client.scopes().isEmpty() ? null : Scope.parse(String.join(" ", client.scopes()));
  }

  OAuthTokens exchange(AuthorizationGrant grant) throws OAuthRefusal {
    URI url = client.tokenUrl();
    Function<Optional<ClientAuthentication>, HTTPRequest> request =
        proof ->
            proof
                .map(secret -> new TokenRequest.Builder(url, secret, grant))
                .orElseGet(() -> new TokenRequest.Builder(url, clientId(), grant))
                .build()
                .toHTTPRequest();
    Instant asked = clock.instant();
    try {
      var given = AccessTokenResponse.parse(ask(request)).getTokens();
      long seconds = Math.min(given.getAccessToken().getLifetime(), Integer.MAX_VALUE);
      Duration lifetime = seconds > 0 ? Duration.ofSeconds(seconds) : USUAL_LIFETIME;
      return new OAuthTokens(
          OAuthTokens.clientOf(client),
          given.getAccessToken().getValue(),
          asked.plus(lifetime).minus(Collections.min(List.of(MARGIN, lifetime.dividedBy(2)))),
          Optional.ofNullable(given.getRefreshToken()).map(RefreshToken::getValue));
    } catch (ParseException unreadable) {
      // The parser's own message can quote the answer, tokens and all.
      throw noAnswer(url, "its answer holds no token", null);
    }
  }

  /** RFC 8628 §3.1. */
  DeviceAuthorizationSuccessResponse deviceCode(URI url) throws OAuthRefusal {
    Function<Optional<ClientAuthentication>, HTTPRequest> request =
        proof ->
            proof
                .map(DeviceAuthorizationRequest.Builder::new)
                .orElseGet(() -> new DeviceAuthorizationRequest.Builder(clientId()))
                .endpointURI(url)
                .scope(scope())
                .build()
                .toHTTPRequest();
    try {
      return DeviceAuthorizationSuccessResponse.parse(ask(request));
    } catch (ParseException unreadable) {
      throw noAnswer(url, "its answer holds no device code", null);
    }
  }

  /** The large providers want the secret in the body; only Basic is required (RFC 6749 §2.3.1). */
  private HTTPResponse ask(Function<Optional<ClientAuthentication>, HTTPRequest> request)
      throws OAuthRefusal {
    Optional<Secret> secret = client.clientSecret().map(Secret::new);
    try {
      return send(request.apply(secret.map(given -> new ClientSecretPost(clientId(), given))));
    } catch (OAuthRefusal refusal) {
      if (secret.isEmpty() || !refusal.code().equals("invalid_client")) {
        throw refusal;
      }
      return send(request.apply(secret.map(given -> new ClientSecretBasic(clientId(), given))));
    }
  }

  private HTTPResponse send(HTTPRequest request) throws OAuthRefusal {
    request.setConnectTimeout((int) timeout.toMillis());
    request.setReadTimeout((int) timeout.toMillis());
    request.setAccept("application/json");
    // A redirect would take the secrets to a host that the user did not name.
    request.setFollowRedirects(false);
    HTTPResponse response;
    try {
      response = request.send();
    } catch (IOException silent) {
      throw noAnswer(request.getURI(), silent.toString(), silent);
    }
    int status = response.getStatusCode();
    if (status == HTTPResponse.SC_OK) {
      return response;
    }
    ErrorObject error = ErrorObject.parse(response);
    if (status >= 500
        || status == 429
        || error.getCode() == null
        || error.getCode().equals("temporarily_unavailable")) {
      throw noAnswer(request.getURI(), "it answered HTTP " + status, null);
    }
    throw new OAuthRefusal(error);
  }

  private static ServerFailure noAnswer(URI url, String why, @Nullable Throwable origin) {
    return new ServerFailure(
        ServerFailure.Kind.UNREACHABLE,
        "the OAuth2 server "
            + url
            + " cannot be used: "
            + why
            + ". Check the network and that URL.",
        Duration.ZERO,
        origin);
  }
}
