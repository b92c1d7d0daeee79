package org.sievewatch.agent.adapter.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.testing.Certificates;
import org.sievewatch.agent.testing.Dovecot;

class TcpConnectionTest {
  private static Endpoint endpoint(int port, Path caFile) {
    return new Endpoint("localhost", port, caFile, null, Duration.ofSeconds(30));
  }

  @Test
  void saysWhereNobodyListens() throws IOException {
    // Bound and not listening, so that the port is surely nobody else's.
    try (java.net.Socket placeholder = new java.net.Socket()) {
      placeholder.bind(new java.net.InetSocketAddress("127.0.0.1", 0));
      int port = placeholder.getLocalPort();
      Endpoint endpoint = new Endpoint("127.0.0.1", port, null, null, Duration.ofSeconds(5));

      assertThatThrownBy(() -> TcpConnection.open(endpoint))
          .hasMessageContainingAll("cannot connect to 127.0.0.1:" + port, "`port`");
    }
  }

  @ParameterizedTest
  @CsvSource({"missing.pem,,no such file", "empty.pem,'',no certificate", "text.pem,hello,PEM"})
  void namesACaFileThatIsNone(String name, String text, String words, @TempDir Path folder)
      throws IOException {
    Path file = text == null ? folder.resolve(name) : Files.writeString(folder.resolve(name), text);
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getByName("localhost"));
        TcpConnection link = TcpConnection.open(endpoint(server.getLocalPort(), file))) {
      assertThatThrownBy(link::secure)
          .hasMessageContainingAll(file.toString(), words)
          .extracting(failure -> ((Failure) failure).problem().severity())
          .isEqualTo(Problem.Severity.MISCONFIGURED);
    }
  }

  @Test
  void refusesAnExpiredCertificateUnlessItIsPinned(@TempDir Path folder) {
    Certificates certificates = new Certificates(folder);
    Certificates.Issued old = certificates.issue("old", "localhost", -1);
    try (Dovecot dovecot =
        new Dovecot(
            Dovecot.Profile.FULL, "ssl_cert = <" + old.certificate(), "ssl_key = <" + old.key())) {
      for (Path trusted : List.of(certificates.authority(), old.certificate())) {
        assertThatThrownBy(TcpConnection.open(endpoint(dovecot.tlsPort(), trusted))::secure)
            .hasMessageContainingAll("expired at", "clock", old.fingerprint());
      }
      Duration time = Duration.ofSeconds(30);
      try (TcpConnection link =
          TcpConnection.open(
              new Endpoint(Dovecot.HOST, dovecot.tlsPort(), null, old.fingerprint(), time))) {
        assertThat(link.secure()).isInstanceOf(javax.net.ssl.SSLSocket.class);
      }
    }
  }
}
