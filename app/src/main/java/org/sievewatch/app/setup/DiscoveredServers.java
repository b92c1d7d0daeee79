package org.sievewatch.app.setup;

import java.util.Optional;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Server;

/**
 * Where an address has its mail.
 *
 * @param source how that is known, to complete "from ..."
 * @param certain whether the user or a preset said so, rather than the network
 * @param imap empty where the provider's preset says it all
 */
record DiscoveredServers(
    String source, boolean certain, Preset provider, Optional<Named> imap, Optional<Named> smtp) {
  /** One server; what is empty has its default. */
  record Named(
      String host,
      Optional<Integer> port,
      Optional<Server.Security> security,
      Optional<String> user) {}

  static DiscoveredServers of(Preset provider, String source, boolean certain) {
    return new DiscoveredServers(source, certain, provider, Optional.empty(), Optional.empty());
  }
}
