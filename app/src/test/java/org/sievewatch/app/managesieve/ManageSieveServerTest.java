package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.adapter.net.ServerCertificate;
import org.sievewatch.agent.testing.Certificates;
import org.sievewatch.agent.testing.Needs;

/** The server over real sockets, and with a real client. */
class ManageSieveServerTest {
  @TempDir Path folder;
  private Certificates certificates;
  private ManageSieveServer server;
  private final List<Socket> sockets = new ArrayList<>();

  @BeforeEach
  void serve() throws IOException {
    Dialogue accounts = new Dialogue(folder);
    certificates = new Certificates(folder);
    Certificates.Issued issued = certificates.issue("server", "localhost", 1);
    server =
        ManageSieveServer.start(
            InetSocketAddress.createUnresolved("127.0.0.1", 0),
            Optional.of(new ServerCertificate(issued.certificate(), issued.key()).context()),
            accounts.settings,
            accounts.process);
  }

  @AfterEach
  void stop() throws IOException {
    server.close();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private Socket connect(int port) throws IOException {
    Socket socket = new Socket("127.0.0.1", port);
    socket.setSoTimeout(20_000);
    sockets.add(socket);
    return socket;
  }

  private static List<String> ask(Socket socket, String sent) throws IOException {
    socket.getOutputStream().write(sent.getBytes(UTF_8));
    BufferedReader in = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8));
    List<String> lines = new ArrayList<>();
    do {
      lines.add(in.readLine());
    } while (lines.get(lines.size() - 1).startsWith("\""));
    return lines;
  }

  private String sieveConnect(int code, String words) throws Exception {
    List<String> command = new ArrayList<>(List.of(Needs.program("sieve-connect").toString()));
    String login = "--nosrv -4 --server localhost --user ann --passwordfd 0 --tlscafile ca.pem";
    command.addAll(List.of((login + " --port " + server.port() + " " + words).split(" ")));
    Path said = folder.resolve("said.txt");
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(said.toFile())
            .start();
    try {
      try (OutputStream in = process.getOutputStream()) {
        in.write("secret\n".getBytes(UTF_8));
      }
      assertThat(process.waitFor(30, TimeUnit.SECONDS)).isTrue();
      assertThat(Math.min(process.exitValue(), 1)).as(Files.readString(said)).isEqualTo(code);
      return Files.readString(said);
    } finally {
      process.destroyForcibly();
    }
  }

  @Test
  void sieveConnectEditsScriptsOverTls() throws Exception {
    Files.writeString(folder.resolve("good"), "# Büro\r\nkeep;\r\n");
    Files.writeString(folder.resolve("bad"), "keep;\r\nkep;\r\n");

    sieveConnect(0, "--upload --localsieve good --remotesieve new.sieve");
    sieveConnect(0, "--activate --remotesieve new.sieve");
    assertThat(sieveConnect(1, "--upload --localsieve bad --remotesieve new.sieve"))
        .contains("line 2");
    assertThat(sieveConnect(0, "--list").lines())
        .containsExactly("\"filter\"", "\"new.sieve\" ACTIVE");
    sieveConnect(0, "--download --localsieve back --remotesieve new.sieve");
    assertThat(folder.resolve("back")).hasSameTextualContentAs(folder.resolve("good"));
    sieveConnect(0, "--deactivate");
    sieveConnect(0, "--delete --remotesieve new.sieve");
    assertThat(sieveConnect(0, "--list").lines()).containsExactly("\"filter\"");
  }

  @Test
  void textAheadOfTheHandshakeIsDropped() throws Exception {
    Socket plain = connect(server.port());
    assertThat(ask(plain, "")).contains("\"STARTTLS\"");
    assertThat(ask(plain, "STARTTLS\r\n" + Dialogue.LOGIN + "\r\n")).containsExactly("OK");
    Socket secured = trusting().getSocketFactory().createSocket(plain, "localhost", 0, false);

    assertThat(ask(secured, "")).doesNotContain("\"STARTTLS\"").endsWith("OK");
    assertThat(ask(secured, "LISTSCRIPTS\r\n")).containsExactly("NO \"log in first.\"");
  }

  private SSLContext trusting() throws Exception {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    try (InputStream in = Files.newInputStream(certificates.authority())) {
      store.setCertificateEntry(
          "", CertificateFactory.getInstance("X.509").generateCertificate(in));
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }

  @Test
  void oneConnectionTooManyIsTurnedAway() throws IOException {
    for (int i = 0; i < ManageSieveLimits.CONNECTIONS_PER_ADDRESS; i++) {
      assertThat(ask(connect(server.port()), "")).endsWith("OK");
    }

    assertThat(ask(connect(server.port()), "").get(0)).startsWith("BYE (TRYLATER)");
    assertThat(ask(sockets.get(0), "NOOP\r\n")).containsExactly("OK");
  }

  @Test
  void aDeadlineFreesAWaitingReader() throws IOException {
    ScheduledExecutorService deadlines = Executors.newSingleThreadScheduledExecutor();
    try (ServerSocket door = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      connect(door.getLocalPort());
      Socket accepted = door.accept();
      sockets.add(accepted);
      accepted.setSoTimeout(20_000);
      SocketLink link = new SocketLink(accepted, Optional.empty(), deadlines);

      link.endAfter(Duration.ofMillis(20));

      assertThat(link.in().read()).isEqualTo(-1);
      assertThat(link.timedOut()).isTrue();
    } finally {
      deadlines.shutdownNow();
    }
  }
}
