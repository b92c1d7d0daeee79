package org.sievewatch.agent.adapter.auth.oauth;

import java.time.Instant;
import java.util.Optional;
import org.sievewatch.config.OAuth2;

/**
 * What a sign-in or a refresh gave.
 *
 * @param client names the client and the server that they belong to
 * @param renewAt a little before the access token runs out
 */
record OAuthTokens(String client, String access, Instant renewAt, Optional<String> refresh) {
  static String clientOf(OAuth2 settings) {
    return settings.clientId() + " " + settings.tokenUrl();
  }

  @Override
  public String toString() {
    return "Tokens[renewAt=" + renewAt + "]";
  }
}
