package org.sievewatch.app.setup;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Server.Security;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads an autoconfig file. Servers without encryption are passed over. */
final class Autoconfig {
  private Autoconfig() {}

  static Optional<DiscoveredServers> read(byte[] xml, String address, String source) {
    Document file;
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      factory.setAttribute("jdk.xml.maxElementDepth", "20");
      DocumentBuilder builder = factory.newDocumentBuilder();
      builder.setErrorHandler(new DefaultHandler());
      file = builder.parse(new ByteArrayInputStream(xml));
    } catch (IOException | SAXException | ParserConfigurationException notAutoconfig) {
      // Many web servers answer every path with a page.
      return Optional.empty();
    }
    Optional<DiscoveredServers.Named> smtp =
        best(file.getElementsByTagName("outgoingServer"), "smtp", address);
    return best(file.getElementsByTagName("incomingServer"), "imap", address)
        .map(imap -> new DiscoveredServers(source, false, Preset.NONE, Optional.of(imap), smtp));
  }

  // RFC 8314 §3 prefers TLS from the start.
  private static Optional<DiscoveredServers.Named> best(
      NodeList servers, String type, String address) {
    return IntStream.range(0, servers.getLength())
        .mapToObj(index -> (Element) servers.item(index))
        .filter(server -> server.getAttribute("type").equals(type))
        .flatMap(server -> named(server, address).stream())
        .min(Comparator.comparing(server -> server.security().orElseThrow()));
  }

  private static Optional<DiscoveredServers.Named> named(Element server, String address) {
    Optional<Security> security =
        Optional.ofNullable(
            Map.of("SSL", Security.TLS, "STARTTLS", Security.STARTTLS)
                .get(text(server, "socketType", address).toUpperCase(Locale.ROOT)));
    Optional<Integer> port =
        Optional.of(text(server, "port", address))
            .filter(text -> text.matches("[1-9]\\d{0,4}"))
            .map(Integer::valueOf);
    Optional<String> user =
        Optional.of(text(server, "username", address))
            .filter(name -> !name.isEmpty() && !name.equals(address));
    return Discovery.asciiName(text(server, "hostname", address))
        .filter(host -> security.isPresent())
        .map(host -> new DiscoveredServers.Named(host, port, security, user));
  }

  private static String text(Element server, String tag, String address) {
    NodeList found = server.getElementsByTagName(tag);
    int at = address.lastIndexOf('@');
    return found.getLength() == 0
        ? ""
        : found
            .item(0)
            .getTextContent()
            .strip()
            .replace("%EMAILADDRESS%", address)
            .replace("%EMAILLOCALPART%", address.substring(0, at))
            .replace("%EMAILDOMAIN%", address.substring(at + 1));
  }
}
