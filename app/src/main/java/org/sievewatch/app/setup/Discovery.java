package org.sievewatch.app.setup;

import java.net.URI;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import org.sievewatch.app.setup.Lookups.Host;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Presets;
import org.sievewatch.config.Server.Security;

/** Finds an address's servers, in the order of draft-ietf-mailmaint-autoconfig and RFC 6186. */
final class Discovery {
  private static final String DATABASE = "https://autoconfig.thunderbird.net/v1.1/";

  private static final String PATH = "/mail/config-v1.1.xml";

  /** What may be a name such as co.uk, below which anyone can register "autoconfig". */
  private static final Pattern PUBLIC_SUFFIX =
      Pattern.compile("[a-z]{1,3}\\.[a-z]{2}|[a-z]{2}\\.(com|net|org)");

  private final Lookups lookups;
  private final String address;
  private final String domain;

  Discovery(Lookups lookups, String address) {
    this.lookups = lookups;
    this.address = address;
    this.domain = asciiName(address.substring(address.lastIndexOf('@') + 1)).orElse("");
  }

  Optional<DiscoveredServers> find() {
    if (domain.isEmpty()) {
      return Optional.empty();
    }
    return autoconfig("https://autoconfig." + domain + PATH)
        .or(() -> autoconfig("https://" + domain + "/.well-known/autoconfig/mail/config-v1.1.xml"))
        .or(() -> autoconfig(DATABASE + domain))
        .or(this::byExchanger)
        .or(this::byServiceRecords);
  }

  private Optional<DiscoveredServers> autoconfig(String url) {
    return lookups.page(URI.create(url)).flatMap(xml -> Autoconfig.read(xml, address, url));
  }

  private Optional<DiscoveredServers> byExchanger() {
    Optional<String> exchanger = first(lookups.mx(domain)).map(Host::name);
    if (exchanger.isEmpty()) {
      return Optional.empty();
    }
    String host = exchanger.get();
    Optional<DiscoveredServers> found =
        Presets.forExchanger(host)
            .map(provider -> DiscoveredServers.of(provider, "the MX record " + host, false));
    // Each parent of the host, for want of a list of public suffixes; the database knows none.
    List<String> parents = new ArrayList<>();
    for (String parent = host.substring(host.indexOf('.') + 1);
        parent.contains(".") && !parent.equals(domain);
        parent = parent.substring(parent.indexOf('.') + 1)) {
      parents.add(parent);
    }
    for (String parent : parents) {
      if (!PUBLIC_SUFFIX.matcher(parent).matches()) {
        found = found.or(() -> autoconfig("https://autoconfig." + parent + PATH));
      }
    }
    for (String parent : parents) {
      found = found.or(() -> autoconfig(DATABASE + parent));
    }
    return found;
  }

  private Optional<DiscoveredServers> byServiceRecords() {
    return service("_imaps", Security.TLS)
        .or(() -> service("_imap", Security.STARTTLS))
        .map(
            imap ->
                new DiscoveredServers(
                    "the SRV records of " + domain,
                    false,
                    Preset.NONE,
                    Optional.of(imap),
                    service("_submissions", Security.TLS)
                        .or(() -> service("_submission", Security.STARTTLS))));
  }

  private Optional<DiscoveredServers.Named> service(String service, Security security) {
    return first(lookups.srv(service + "._tcp." + domain))
        .filter(host -> host.port() > 0)
        .map(
            host ->
                new DiscoveredServers.Named(
                    host.name(),
                    Optional.of(host.port()),
                    Optional.of(security),
                    Optional.empty()));
  }

  /** The preferred host. A name of "." says that there is none (RFC 2782, RFC 7505). */
  private static Optional<Host> first(List<Host> hosts) {
    return hosts.stream()
        .flatMap(
            host ->
                asciiName(host.name())
                    .map(name -> new Host(host.priority(), name, host.port()))
                    .stream())
        .min(Comparator.comparingInt(Host::priority));
  }

  /** The name as DNS spells it, if it is a host's name and nothing else. */
  static Optional<String> asciiName(String name) {
    try {
      return Optional.of(
              java.net
                  .IDN
                  .toASCII(name, java.net.IDN.USE_STD3_ASCII_RULES)
                  .toLowerCase(Locale.ROOT))
          .filter(ascii -> ascii.length() > 1 && ascii.length() <= 253);
    } catch (IllegalArgumentException notAName) {
      return Optional.empty();
    }
  }
}
