package org.sievewatch.agent.adapter.auth.oauth;

import java.util.Set;

/** An authorisation server said no (RFC 6749 §5.2). The message quotes it. */
final class OAuthRefusal extends Exception {
  private final String code;

  OAuthRefusal(com.nimbusds.oauth2.sdk.ErrorObject error) {
    super(error.getCode() + (error.getDescription() == null ? "" : ": " + error.getDescription()));
    this.code = String.valueOf(error.getCode());
  }

  String code() {
    return code;
  }

  /** Whether the fault lies with the client's registration rather than with this sign-in. */
  boolean blamesClient() {
    return Set.of("invalid_client", "unauthorized_client", "invalid_scope", "invalid_request")
        .contains(code);
  }
}
