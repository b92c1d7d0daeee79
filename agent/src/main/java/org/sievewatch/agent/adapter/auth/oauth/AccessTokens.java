package org.sievewatch.agent.adapter.auth.oauth;

import com.nimbusds.oauth2.sdk.RefreshTokenGrant;
import com.nimbusds.oauth2.sdk.token.RefreshToken;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.config.Account;
import org.sievewatch.config.OAuth2;

/** Gives the access token that {@code login} stored, and refreshes it when it is due or refused. */
public final class AccessTokens implements Credentials {
  private final Account account;
  private final OAuth2 client;
  private final Clock clock;
  private final TokenFile file;

  /** Tokens that the disk would not take. The provider may already have ended the ones before. */
  private @Nullable OAuthTokens unsaved;

  private AccessTokens(Account account, OAuth2 client, Clock clock) {
    this.account = account;
    this.client = client;
    this.clock = clock;
    this.file = new TokenFile(client.tokenFile());
  }

  public static Credentials of(Account account, OAuth2 client, Clock clock) {
    return new AccessTokens(account, client, clock);
  }

  @Override
  public String secret() {
    return other("");
  }

  @Override
  public boolean bearer() {
    return true;
  }

  @Override
  public boolean renew(String refused) {
    return !other(refused).equals(refused);
  }

  /** A token that is still good, and if possible not the one that was refused. */
  private synchronized String other(String refused) {
    OAuthTokens stored = current();
    if (unsaved == null && isGood(stored, refused)) {
      return stored.access();
    }
    return file.locked(
        () -> {
          // Another process may have refreshed while this one waited.
          OAuthTokens latest = current();
          OAuthTokens fresh = isGood(latest, refused) ? latest : refresh(latest);
          unsaved = fresh;
          file.write(fresh);
          unsaved = null;
          return fresh.access();
        });
  }

  private boolean isGood(OAuthTokens tokens, String refused) {
    return clock.instant().isBefore(tokens.renewAt()) && !tokens.access().equals(refused);
  }

  private OAuthTokens current() {
    if (unsaved != null) {
      return unsaved;
    }
    return file.read()
        .filter(tokens -> tokens.client().equals(OAuthTokens.clientOf(client)))
        .orElseThrow(
            () ->
                signInAgain(
                    "there is no OAuth2 sign-in for "
                        + account.imap().user()
                        + " and this client"));
  }

  private OAuthTokens refresh(OAuthTokens old) {
    String token =
        old.refresh()
            .orElseThrow(
                () ->
                    signInAgain(
                        "the OAuth2 sign-in has run out, and the provider gave no refresh token"));
    try {
      OAuthTokens fresh =
          new AuthorisationServer(client, account.timeout(), clock)
              .exchange(new RefreshTokenGrant(new RefreshToken(token)));
      return new OAuthTokens(
          fresh.client(), fresh.access(), fresh.renewAt(), fresh.refresh().or(old::refresh));
    } catch (OAuthRefusal refusal) {
      String said = String.valueOf(refusal.getMessage()).replace(token, "***");
      throw signInAgain(
          refusal.blamesClient()
              ? "the provider refuses this OAuth2 client ("
                  + said
                  + "); check `client_id` and `client_secret`"
              : "the OAuth2 sign-in was revoked or has run out (" + said + ")");
    }
  }

  private ServerFailure signInAgain(String why) {
    return new ServerFailure(
        ServerFailure.Kind.LOGIN,
        why + ". Run `sievewatch login --account " + account.name() + "`.",
        Duration.ZERO,
        null);
  }
}
