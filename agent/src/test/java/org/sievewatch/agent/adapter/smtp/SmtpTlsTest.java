package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.time.Clock;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.testing.Certificates;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Server;
import org.sievewatch.config.Server.Security;
import org.sievewatch.config.Smtp;

/** The login reaches only a server that has proved who it is, and never in the clear. */
class SmtpTlsTest {
  @TempDir static Path folder;
  private static Certificates authority;

  private final List<String> heard = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void makeAuthority() {
    authority = new Certificates(folder);
  }

  @ParameterizedTest
  @CsvSource({
    "TLS, localhost, authority, true", "STARTTLS, localhost, authority, true",
    "TLS, other.example, authority, false", "STARTTLS, other.example, authority, false",
    "TLS, localhost, system, false", "STARTTLS, localhost, system, false",
    "TLS, other.example, pin, true", "STARTTLS, other.example, pin, true"
  })
  void logsIn(Security security, String named, String trust, boolean trusted) throws Exception {
    Certificates.Issued issued = authority.issue("smtp", named, 1);
    SSLContext tls = context(issued);
    try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      new Thread(new FutureTask<>(() -> serve(listener, tls, security))).start();
      Server server =
          new Server(
              "localhost",
              listener.getLocalPort(),
              security,
              "me",
              new Secret.Password("pw"),
              Optional.of(authority.authority()).filter(file -> trust.equals("authority")),
              Optional.of(issued.fingerprint().replaceAll("sha256|:", "").toLowerCase(Locale.ROOT))
                  .filter(pin -> trust.equals("pin")),
              false);
      SmtpOutbox outbox =
          new SmtpOutbox(
              "me@example.org",
              server,
              Duration.ofSeconds(20),
              "",
              Smtp.Redirect.RESEND,
              () -> "pw",
              Clock.systemUTC());
      if (trusted) {
        outbox.tryLogin();
      } else {
        assertThatThrownBy(outbox::tryLogin)
            .isInstanceOf(Failure.class)
            .hasMessageContaining("certificate");
      }
    }
    assertThat(heard)
        .filteredOn(line -> line.contains("AUTH"))
        .isEqualTo(trusted ? List.of("secure AUTH") : List.of());
  }

  private Void serve(ServerSocket listener, SSLContext tls, Security security) throws IOException {
    try (Socket plain = listener.accept()) {
      if (security == Security.STARTTLS) {
        talk(plain, "clear", "220 ready\r\n");
      }
      talk(
          tls.getSocketFactory().createSocket(plain, null, true),
          "secure",
          security == Security.TLS ? "220 ready\r\n" : "");
    }
    return null;
  }

  private void talk(Socket socket, String channel, String greeting) throws IOException {
    BufferedReader in =
        new BufferedReader(new InputStreamReader(socket.getInputStream(), US_ASCII));
    socket.getOutputStream().write(greeting.getBytes(US_ASCII));
    for (String line = in.readLine(); line != null; line = in.readLine()) {
      String verb = line.split(" ")[0];
      heard.add(channel + " " + verb);
      String reply =
          Map.of(
                  "EHLO",
                  "250-x\r\n250-STARTTLS\r\n250 AUTH PLAIN",
                  "STARTTLS",
                  "220 go",
                  "AUTH",
                  "235 ok")
              .getOrDefault(verb, "221 bye");
      socket.getOutputStream().write((reply + "\r\n").getBytes(US_ASCII));
      if (verb.equals("STARTTLS")) {
        return;
      }
    }
  }

  private static SSLContext context(Certificates.Issued issued) throws Exception {
    byte[] key =
        Base64.getMimeDecoder()
            .decode(Files.readString(issued.key()).replaceAll("-----.*-----", ""));
    Certificate certificate =
        CertificateFactory.getInstance("X.509")
            .generateCertificate(
                new ByteArrayInputStream(Files.readAllBytes(issued.certificate())));
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    store.setKeyEntry(
        "smtp",
        KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(key)),
        new char[0],
        new Certificate[] {certificate});
    KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(store, new char[0]);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }
}
