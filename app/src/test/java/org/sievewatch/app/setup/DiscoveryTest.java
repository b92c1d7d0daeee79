package org.sievewatch.app.setup;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.setup.FakeLookups.autoconfig;
import static org.sievewatch.app.setup.FakeLookups.server;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.app.setup.Lookups.Host;
import org.sievewatch.config.Server.Security;

class DiscoveryTest {
  private static final String OWN = "https://autoconfig.example.test/mail/config-v1.1.xml";

  private final FakeLookups network = new FakeLookups();

  private Optional<DiscoveredServers> find() {
    return new Discovery(network, "me@Example.test").find();
  }

  private static DiscoveredServers.Named named(
      String host, int port, Security security, String user) {
    return new DiscoveredServers.Named(
        host, Optional.of(port), Optional.of(security), Optional.ofNullable(user));
  }

  @Test
  void asksInTheUsualOrderAndTellsNobodyTheAddress() {
    network.records.put(
        "example.test",
        List.of(new Host(20, "backup.other.test", 0), new Host(10, "mx.eu.hoster.test", 0)));

    assertThat(find()).isEmpty();
    assertThat(network.asked)
        .containsExactly(
            OWN,
            "https://example.test/.well-known/autoconfig/mail/config-v1.1.xml",
            "https://autoconfig.thunderbird.net/v1.1/example.test",
            "example.test",
            "https://autoconfig.eu.hoster.test/mail/config-v1.1.xml",
            "https://autoconfig.hoster.test/mail/config-v1.1.xml",
            "https://autoconfig.thunderbird.net/v1.1/eu.hoster.test",
            "https://autoconfig.thunderbird.net/v1.1/hoster.test",
            "_imaps._tcp.example.test",
            "_imap._tcp.example.test");
  }

  @Test
  void takesTheBestEncryptedImapServerOfAnAutoconfigFile() {
    network.pages.put(
        OWN,
        autoconfig(
            server("pop3", "pop.example.test", 995, "SSL", ""),
            server("imap", "plain.example.test", 143, "plain", ""),
            server("imap", "imap.example.test", 143, "STARTTLS", ""),
            server("imap", " imap.%EMAILDOMAIN% ", 993, "SSL", "%EMAILLOCALPART%"),
            server("smtp", "smtp.example.test", 587, "STARTTLS", "%EMAILADDRESS%")));

    DiscoveredServers found = find().orElseThrow();

    assertThat(found.imap()).contains(named("imap.example.test", 993, Security.TLS, "me"));
    assertThat(found.smtp()).contains(named("smtp.example.test", 587, Security.STARTTLS, null));
    assertThat(found.certain()).isFalse();
  }

  static Stream<String> uselessPages() {
    return Stream.of(
        "",
        "<html><body>Welcome<br></body></html>",
        autoconfig(server("imap", "imap.example.test", 143, "plain", "")),
        autoconfig(server("imap", "two words", 993, "SSL", "")),
        "<!DOCTYPE c [<!ENTITY h 'imap.example.test'>]>"
            + autoconfig(server("imap", "&h;", 993, "SSL", "")),
        autoconfig(server("imap", "<a>".repeat(30_000) + "</a>".repeat(30_000), 993, "SSL", "")));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("uselessPages")
  void passesOverAPageThatIsOfNoUse(String page) {
    network.pages.put(OWN, page);

    assertThat(find()).isEmpty();
  }

  @Test
  void knowsAProviderByItsMxHost() {
    network.records.put("example.test", List.of(new Host(1, "smtp.google.com", 0)));

    assertThat(find().orElseThrow().provider().id()).isEqualTo("gmail");
  }

  @Test
  void readsServiceRecordsWhereADotMeansNone() {
    network.records.put("example.test", List.of(new Host(0, "", 0)));
    network.records.put("_imaps._tcp.example.test", List.of(new Host(0, "", 0)));
    network.records.put(
        "_imap._tcp.example.test",
        List.of(new Host(9, "b.example.test", 143), new Host(1, "a.example.test", 1143)));
    network.records.put(
        "_submissions._tcp.example.test", List.of(new Host(0, "s.example.test", 465)));

    DiscoveredServers found = find().orElseThrow();

    assertThat(found.imap()).contains(named("a.example.test", 1143, Security.STARTTLS, null));
    assertThat(found.smtp()).contains(named("s.example.test", 465, Security.TLS, null));
  }

  @Test
  void fetchesAPageAndTakesAnErrorForNone() throws IOException {
    HttpServer web = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    web.createContext(
        "/here",
        exchange -> {
          exchange.sendResponseHeaders(200, 1);
          exchange.getResponseBody().write('x');
          exchange.close();
        });
    web.start();
    try {
      URI site = URI.create("http://127.0.0.1:" + web.getAddress().getPort() + "/");
      assertThat(new NetworkLookups().page(site.resolve("here"))).contains(new byte[] {'x'});
      assertThat(new NetworkLookups().page(site.resolve("gone"))).isEmpty();
    } finally {
      web.stop(0);
    }
  }

  @Test
  void readsMxAndSrvRecordsFromANameServer() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(new InetSocketAddress("127.0.0.1", 0))) {
      Lookups dns = new NetworkLookups("dns://127.0.0.1:" + socket.getLocalPort());
      CompletableFuture.runAsync(() -> answer(socket));

      assertThat(dns.mx("example.test")).containsExactly(new Host(7, "mail.example.test", 0));
      assertThat(dns.srv("example.test")).containsExactly(new Host(7, "mail.example.test", 993));
    }
  }

  /** Answers each question with one record that names "mail" in the domain asked for. */
  private static void answer(DatagramSocket socket) {
    try {
      while (!socket.isClosed()) {
        DatagramPacket question = new DatagramPacket(new byte[512], 512);
        socket.receive(question);
        java.nio.ByteBuffer reply =
            java.nio.ByteBuffer.wrap(question.getData()).position(question.getLength());
        short type = reply.getShort(question.getLength() - 4);
        boolean srv = type == 33;
        reply.putShort(2, (short) 0x8180).putShort(6, (short) 1);
        reply.putShort((short) 0xC00C).putShort(type).putShort((short) 1).putInt(60);
        reply.putShort((short) (srv ? 13 : 9)).putShort((short) 7);
        if (srv) {
          reply.putShort((short) 0).putShort((short) 993);
        }
        reply.put("\4mail".getBytes(US_ASCII)).putShort((short) 0xC00C);
        socket.send(
            new DatagramPacket(reply.array(), reply.position(), question.getSocketAddress()));
      }
    } catch (IOException closed) {
      throw new UncheckedIOException(closed);
    }
  }

  @Test
  void asksTheHosterThatTheMxNamesButNoPublicSuffix() {
    network.records.put("example.test", List.of(new Host(1, "mx.hoster.co.uk", 0)));
    assertThat(find()).isEmpty();
    assertThat(network.asked).noneMatch(asked -> asked.contains("autoconfig.co.uk"));
    network.pages.put(
        "https://autoconfig.hoster.co.uk/mail/config-v1.1.xml",
        autoconfig(server("imap", "imap.hoster.test", 993, "SSL", "%EMAILADDRESS%")));
    assertThat(find().orElseThrow().imap())
        .contains(named("imap.hoster.test", 993, Security.TLS, null));
  }
}
