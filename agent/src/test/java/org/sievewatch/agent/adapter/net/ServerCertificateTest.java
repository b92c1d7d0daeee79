package org.sievewatch.agent.adapter.net;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.Dovecot;
import org.sievewatch.agent.testing.Needs;

class ServerCertificateTest {
  private static final String EC = "ec -pkeyopt ec_paramgen_curve:P-256";

  @TempDir Path folder;

  private void openssl(String words) {
    List<String> command = new ArrayList<>(List.of(Needs.program("openssl").toString()));
    command.addAll(List.of(words.split(" ")));
    Dovecot.run(folder, command);
  }

  private void issue(String name, String kind) {
    openssl(
        "req -x509 -days 2 -subj /CN=%1$s -nodes -keyout %1$s.key -out %1$s.pem -newkey %2$s"
            .formatted(name, kind));
  }

  private ServerCertificate load(String cert, String key) {
    return new ServerCertificate(folder.resolve(cert), folder.resolve(key));
  }

  /** Shakes hands with a client that trusts this certificate alone. */
  private String shown(SSLContext server, String trusted, String protocol) throws Exception {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    try (InputStream in = Files.newInputStream(folder.resolve(trusted))) {
      store.setCertificateEntry(
          "", CertificateFactory.getInstance("X.509").generateCertificate(in));
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext client = SSLContext.getInstance(protocol);
    client.init(null, trust.getTrustManagers(), null);
    InetAddress loopback = InetAddress.getLoopbackAddress();
    try (ServerSocket door = server.getServerSocketFactory().createServerSocket(0, 1, loopback);
        SSLSocket socket =
            (SSLSocket) client.getSocketFactory().createSocket(loopback, door.getLocalPort());
        Socket accepted = door.accept()) {
      // Closing a TLS socket waits for its peer, for as long as a read may take.
      accepted.setSoTimeout(10_000);
      socket.setSoTimeout(10_000);
      FutureTask<Integer> read = new FutureTask<>(() -> accepted.getInputStream().read());
      new Thread(read).start();
      socket.startHandshake();
      socket.getOutputStream().write(0);
      assertThat(read.get()).isZero();
      socket.shutdownOutput();
      accepted.shutdownOutput();
      return socket.getSession().getPeerPrincipal().getName();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "rsa:2048, -outform PEM, TLSv1.2",
    "rsa:2048, -traditional, TLSv1.3",
    EC + ", -outform PEM, TLSv1.3",
    EC + ", -traditional, TLSv1.2",
    "ed25519, -outform PEM, TLSv1.3"
  })
  void eachUsualKindOfKeyServes(String kind, String form, String protocol) throws Exception {
    issue("a", kind);
    openssl("pkey -in a.key -out written.key " + form);

    assertThat(shown(load("a.pem", "written.key").context(), "a.pem", protocol)).isEqualTo("CN=a");
  }

  @Test
  void aRenewalCountsOnceBothFilesAreThere() throws Exception {
    issue("old", EC);
    issue("new", EC);
    Files.copy(folder.resolve("old.pem"), folder.resolve("cert.pem"));
    SSLContext context = load("cert.pem", "old.key").context();

    Files.copy(folder.resolve("new.pem"), folder.resolve("cert.pem"), REPLACE_EXISTING);
    assertThat(shown(context, "old.pem", "TLSv1.3")).isEqualTo("CN=old");
    Files.move(folder.resolve("new.key"), folder.resolve("old.key"), REPLACE_EXISTING);
    assertThat(shown(context, "new.pem", "TLSv1.3")).isEqualTo("CN=new");
  }

  @Test
  void filesThatCannotServeAreNamed() {
    issue("a", EC);
    issue("b", EC);
    openssl("pkey -in a.key -out locked.key -aes128 -passout pass:test");

    assertThatThrownBy(() -> load("none.pem", "a.key")).hasMessageContaining("read cert_file");
    assertThatThrownBy(() -> load("a.key", "a.pem")).hasMessageContaining("no whole certificate");
    assertThatThrownBy(() -> load("a.pem", "a.pem")).hasMessageContaining("no private key");
    assertThatThrownBy(() -> load("a.pem", "b.key")).hasMessageContaining("made together");
    assertThatThrownBy(() -> load("a.pem", "locked.key")).hasMessageContaining("is encrypted");
  }
}
