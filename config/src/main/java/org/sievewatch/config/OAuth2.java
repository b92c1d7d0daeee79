package org.sievewatch.config;

import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * An OAuth2 client, with the tenant already in its URLs.
 *
 * @param authorizeParameters what the provider wants added to the authorisation request
 * @param tokenFile where {@code login} keeps this account's tokens
 */
public record OAuth2(
    String clientId,
    Optional<String> clientSecret,
    Optional<URI> authorizeUrl,
    URI tokenUrl,
    Optional<URI> deviceUrl,
    List<String> scopes,
    Map<String, String> authorizeParameters,
    Path tokenFile)
    implements Secret {
  public OAuth2 {
    scopes = List.copyOf(scopes);
    authorizeParameters = Map.copyOf(authorizeParameters);
  }

  @Override
  public String toString() {
    return "OAuth2[clientId=" + clientId + ", tokenUrl=" + tokenUrl + "]";
  }
}
