package org.sievewatch.app.setup;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A network made of maps, which remembers what it was asked. */
final class FakeLookups implements Lookups {
  final Map<String, String> pages = new HashMap<>();
  final Map<String, List<Host>> records = new HashMap<>();
  final List<String> asked = new ArrayList<>();

  static String server(String type, String host, int port, String socketType, String user) {
    return "<%1$s type='%2$s'><hostname>%3$s</hostname><port>%4$d</port><socketType>%5$s</socketType><username>%6$s</username></%1$s>"
        .formatted(
            type.equals("smtp") ? "outgoingServer" : "incomingServer",
            type,
            host,
            port,
            socketType,
            user);
  }

  static String autoconfig(String... servers) {
    return "<clientConfig version='1.1'><emailProvider>"
        + String.join("", servers)
        + "</emailProvider></clientConfig>";
  }

  @Override
  public Optional<byte[]> page(URI url) {
    asked.add(url.toString());
    return Optional.ofNullable(pages.get(url.toString())).map(page -> page.getBytes(UTF_8));
  }

  @Override
  public List<Host> mx(String domain) {
    return srv(domain);
  }

  @Override
  public List<Host> srv(String name) {
    asked.add(name);
    return records.getOrDefault(name, List.of());
  }
}
