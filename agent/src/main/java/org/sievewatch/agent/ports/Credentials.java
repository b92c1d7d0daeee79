package org.sievewatch.agent.ports;

import org.sievewatch.agent.model.Failure;

/** The secret for one server. Both methods may throw a {@link Failure}. */
public interface Credentials {
  /** A password, or an access token that is still good. */
  String secret();

  /** Whether the secret is an OAuth2 access token. */
  default boolean bearer() {
    return false;
  }

  /** Hears that the server refused {@code secret}; true if another one is worth one more try. */
  default boolean renew(String secret) {
    return false;
  }
}
