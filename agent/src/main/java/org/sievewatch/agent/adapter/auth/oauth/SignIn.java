package org.sievewatch.agent.adapter.auth.oauth;

import com.nimbusds.oauth2.sdk.AuthorizationCodeGrant;
import com.nimbusds.oauth2.sdk.AuthorizationRequest;
import com.nimbusds.oauth2.sdk.AuthorizationResponse;
import com.nimbusds.oauth2.sdk.ParseException;
import com.nimbusds.oauth2.sdk.ResponseType;
import com.nimbusds.oauth2.sdk.device.DeviceAuthorizationSuccessResponse;
import com.nimbusds.oauth2.sdk.device.DeviceCodeGrant;
import com.nimbusds.oauth2.sdk.id.State;
import com.nimbusds.oauth2.sdk.pkce.CodeChallengeMethod;
import com.nimbusds.oauth2.sdk.pkce.CodeVerifier;
import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.config.Account;
import org.sievewatch.config.Durations;
import org.sievewatch.config.OAuth2;
import org.sievewatch.config.Preset;

/**
 * One attempt to sign in. Each flow ends with the tokens stored, and says whether they can be
 * refreshed; or it throws a {@link Failure} and leaves an earlier sign-in as it was.
 */
public final class SignIn {
  private static final Duration RETRY_PERIOD = Duration.ofMinutes(10);
  private static final Duration USUAL_INTERVAL = Duration.ofSeconds(5);

  /** Nothing listens there: the browser is on another machine, and only its address bar matters. */
  private static final int PASTE_PORT = 48_143;

  private final Account account;
  private final OAuth2 client;
  private final Clock clock;
  private final AuthorisationServer server;
  private final State state = new State();
  private final CodeVerifier verifier = new CodeVerifier();

  public SignIn(Account account, OAuth2 client, Clock clock) {
    this.account = account;
    this.client = client;
    this.clock = clock;
    this.server = new AuthorisationServer(client, account.timeout(), clock);
  }

  /** RFC 8252 §7.3: the browser, sent to the page that {@code open} gets, returns to loopback. */
  public boolean inBrowser(Consumer<URI> open) {
    try (RedirectListener listener = new RedirectListener(url -> answerIn(url).isPresent())) {
      URI redirect = redirect(listener.port());
      open.accept(page(redirect));
      String returned =
          listener
              .await(RETRY_PERIOD)
              .orElseThrow(
                  () ->
                      failed(
                          "the browser did not return within "
                              + Durations.format(RETRY_PERIOD)
                              + ". If it is on another machine, use --paste."));
      return redeem(answerIn(returned).orElseThrow(), redirect);
    } catch (IOException noPort) {
      throw failed(
          "cannot listen on loopback for the browser (" + noPort.getMessage() + "). Use --paste.");
    }
  }

  /** The same, where {@code ask} shows the page and returns the URL at which the browser ended. */
  public boolean byPaste(Function<URI, String> ask) {
    URI redirect = redirect(PASTE_PORT);
    return redeem(
        answerIn(ask.apply(page(redirect)).strip())
            .orElseThrow(
                () ->
                    Failure.misconfigured(
                        "that is not the answer to this sign-in: its `state` or `code` is missing or"
                            + " belongs to another attempt. Start again, and paste the whole address"
                            + " that begins with "
                            + redirect)),
        redirect);
  }

  /** RFC 8628: {@code show} gets a page and the code to type there. */
  public boolean byDevice(BiConsumer<URI, String> show, Sleeper sleeper) {
    URI url =
        client
            .deviceUrl()
            .orElseThrow(
                () ->
                    Failure.misconfigured(
                        account.provider().name()
                            + " has no device sign-in for mail, or `device_url` is"
                            + " not set. On a machine without a browser, use --paste."));
    try {
      DeviceAuthorizationSuccessResponse code = server.deviceCode(url);
      show.accept(code.getVerificationURI(), code.getUserCode().getValue());
      return store(poll(code, sleeper));
    } catch (OAuthRefusal refusal) {
      throw refused(refusal);
    }
  }

  // RFC 8628 §3.5
  private OAuthTokens poll(DeviceAuthorizationSuccessResponse code, Sleeper sleeper)
      throws OAuthRefusal {
    Instant end = clock.instant().plusSeconds(Math.min(code.getLifetime(), Integer.MAX_VALUE));
    Duration interval =
        code.getInterval() > 0 ? Duration.ofSeconds(code.getInterval()) : USUAL_INTERVAL;
    String last = "";
    while (clock.instant().isBefore(end)) {
      sleeper.sleep(interval);
      try {
        return server.exchange(new DeviceCodeGrant(code.getDeviceCode()));
      } catch (OAuthRefusal refusal) {
        last = "";
        if (refusal.code().equals("slow_down")) {
          interval = interval.plus(USUAL_INTERVAL);
        } else if (!refusal.code().equals("authorization_pending")) {
          throw refusal;
        }
      } catch (ServerFailure silent) {
        last = " Last, " + silent.getMessage();
        interval = interval.multipliedBy(2);
      }
    }
    throw failed("the code ran out before it was entered. Start again." + last);
  }

  private URI redirect(int port) {
    String host =
        account.provider().oauth2().map(Preset.Authority::redirectHost).orElse("127.0.0.1");
    return URI.create("http://" + host + ":" + port + "/");
  }

  private URI page(URI redirect) {
    URI url =
        client
            .authorizeUrl()
            .orElseThrow(
                () ->
                    Failure.misconfigured("`authorize_url` is not set. Add it, or use --device."));
    AuthorizationRequest.Builder request =
        new AuthorizationRequest.Builder(ResponseType.CODE, server.clientId())
            .endpointURI(url)
            .redirectionURI(redirect)
            .scope(server.scope())
            .state(state)
            .codeChallenge(verifier, CodeChallengeMethod.S256)
            .customParameter("login_hint", account.imap().user());
    client.authorizeParameters().forEach(request::customParameter);
    return request.build().toURI();
  }

  /** The provider's answer to this very attempt (RFC 6749 §10.12), if the URL holds it. */
  private Optional<AuthorizationResponse> answerIn(String url) {
    try {
      String query = new URI(url.substring(Math.max(0, url.indexOf('?')))).getRawQuery();
      return Optional.of(AuthorizationResponse.parse(new URI("http://127.0.0.1/?" + query)))
          .filter(answer -> state.equals(answer.getState()))
          .filter(
              answer ->
                  !answer.indicatesSuccess()
                      || answer.toSuccessResponse().getAuthorizationCode() != null);
    } catch (ParseException | URISyntaxException | IllegalArgumentException notAnAnswer) {
      return Optional.empty();
    }
  }

  private boolean redeem(AuthorizationResponse answer, URI redirect) {
    if (!answer.indicatesSuccess()) {
      throw refused(new OAuthRefusal(answer.toErrorResponse().getErrorObject()));
    }
    try {
      return store(
          server.exchange(
              new AuthorizationCodeGrant(
                  answer.toSuccessResponse().getAuthorizationCode(), redirect, verifier)));
    } catch (OAuthRefusal refusal) {
      throw refused(refusal);
    }
  }

  private boolean store(OAuthTokens tokens) {
    TokenFile file = new TokenFile(client.tokenFile());
    return file.locked(
        () -> {
          file.write(tokens);
          return tokens.refresh().isPresent();
        });
  }

  private static Failure refused(OAuthRefusal refusal) {
    return failed(
        "the provider refused the sign-in ("
            + refusal.getMessage()
            + "). "
            + (refusal.blamesClient()
                ? "Check `client_id`, `client_secret` and `scopes` against the client that you registered."
                : "Start again, and allow the access that it asks for."));
  }

  private static Failure failed(String text) {
    return new ServerFailure(ServerFailure.Kind.LOGIN, text, Duration.ZERO, null);
  }
}
