package org.sievewatch.agent.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.daemon.DaemonRig.eventually;
import static org.sievewatch.agent.testing.imap.ScriptedImap.HOST;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.adapter.state.SharedState;
import org.sievewatch.agent.adapter.state.States;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.agent.testing.Postgres;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;

@org.junit.jupiter.api.condition.DisabledOnOs(org.junit.jupiter.api.condition.OS.WINDOWS)
class DaemonTest {
  private static final Clock NOW = Clock.systemUTC();

  @TempDir Path folder;
  private DaemonRig rig;

  @BeforeEach
  void open() throws IOException {
    rig = new DaemonRig(folder);
  }

  @AfterEach
  void close() throws IOException {
    rig.close();
  }

  private static void filed(ScriptedImap server, String... subjects) {
    eventually(() -> assertThat(server.account().subjects("Done")).containsExactly(subjects));
  }

  private static void idles(ScriptedImap server) {
    eventually(() -> assertThat(server.idling()).isTrue());
  }

  @Test
  void filesMailAsItArrivesAndALostConnectionIsNoError() throws IOException {
    ScriptedImap server = rig.account("home", HOST, "poll = '1h'");
    rig.start(NOW);
    idles(server);
    server.account().deliver("one");
    filed(server, "one");
    idles(server);
    assertThat(server.connections()).isEqualTo(1);

    server.offline(true);
    server.dropConnections();
    server.account().deliver("two");
    eventually(() -> assertThat(server.connections()).isGreaterThan(1));
    server.offline(false);
    filed(server, "one", "two");
    assertThat(rig.alerts()).isEmpty();
  }

  @Test
  void aSecondRunIsTurnedAwayUntilTheFirstIsClosed() throws IOException {
    ScriptedImap server = rig.account("home", HOST);
    Daemon first = rig.start(NOW);
    idles(server);
    assertThatThrownBy(() -> rig.start(NOW))
        .hasMessageContaining("home: another `sievewatch run` has");
    assertThat(rig.once()).isEqualTo(Problem.Severity.HELD);

    first.close();
    eventually(() -> assertThat(server.openConnections()).isZero());
    assertThat(rig.once()).isEqualTo(Problem.Severity.NOTICE);
    assertThat(rig.alerts()).isEmpty();
  }

  @Test
  void aWrongPasswordIsTriedOnceForAllMailboxesAndAgainMuchLater() throws IOException {
    ScriptedImap server = rig.account("home", HOST, "mailboxes = ['INBOX', 'Junk']");
    server.account().create("Junk");
    server.account().deliver("one");
    server.secret("another");
    TestClock clock = new TestClock(Instant.now());
    rig.start(clock);
    eventually(() -> assertThat(rig.alerts()).isNotEmpty());
    assertThat(server.connections()).isEqualTo(1);

    server.secret(ScriptedImap.PASSWORD);
    eventually(
        () -> {
          clock.advance(Duration.ofMinutes(1));
          assertThat(server.account().subjects("Done")).containsExactly("one");
        });
    assertThat(rig.alerts()).singleElement().asString().startsWith("home: ");
  }

  @Test
  void aScriptThatNeverCompiledStopsTheStartAndIsToldOnce() throws IOException {
    ScriptedImap server = rig.account("home", HOST);
    Files.writeString(folder.resolve("filter.sieve"), "kep;");
    for (int start = 0; start < 2; start++) {
      assertThatThrownBy(() -> rig.start(NOW)).hasMessageContaining("filter.sieve:1");
    }
    assertThat(rig.alerts()).filteredOn(line -> line.startsWith("home: ")).hasSize(1);
    assertThat(server.connections()).isZero();
    try (StateReader state = States.openReadOnly(folder.resolve("state.db").toString())) {
      assertThat(state.journal(HOST, ScriptedImap.USER).health())
          .singleElement()
          .matches(MailboxHealth::failing);
    }
  }

  @Test
  void aPasswordVariableThatIsNotSetStopsTheStart() {
    rig.account("home", HOST);
    rig.replace("password = '" + ScriptedImap.PASSWORD, "password_env = 'UNSET");
    assertThatThrownBy(() -> rig.start(NOW))
        .hasMessageContaining("UNSET")
        .isInstanceOfSatisfying(
            Failure.class,
            failure -> assertThat(failure.problem().severity().exitCode()).isEqualTo(2));
  }

  @Test
  void noMailWaitsForAnAlert() throws IOException {
    ScriptedImap server = rig.account("home", HOST, "poll = '1s'");
    rig.replace(
        "cat >> alerts",
        "cat >> alerts; until [ -e go ]; do sleep 0.1; done; echo ended >> alerts");
    server.account().deliver("one");
    server.faults().always("UID MOVE", Fault.reply("NO [OVERQUOTA] full"));
    rig.start(NOW);
    eventually(() -> assertThat(rig.alerts()).isNotEmpty());
    server.faults().clear();
    filed(server, "one");
    Files.createFile(folder.resolve("go"));
    eventually(() -> assertThat(rig.alerts()).contains("ended"));
  }

  @Test
  void connectsAnewAfterTheMachineHasSlept() {
    ScriptedImap server = rig.account("home", HOST, "poll = '1h'");
    TestClock clock = new TestClock(Instant.now());
    rig.start(clock);
    idles(server);
    clock.advance(Duration.ofHours(8));
    eventually(() -> assertThat(server.connections()).isEqualTo(2));
    server.account().deliver("morning");
    filed(server, "morning");
  }

  @Test
  void aSilentServerDelaysNoOtherAccount() {
    ScriptedImap slow = rig.account("slow", "localhost", "timeout = '1h'");
    ScriptedImap quick = rig.account("quick", HOST, "idle = false", "poll = '1s'");
    slow.account().deliver("stuck");
    slow.faults().once("UID MOVE", Fault.SILENCE);
    rig.start(NOW);
    eventually(() -> assertThat(slow.faults().pending()).isFalse());

    quick.account().deliver("one");
    filed(quick, "one");
    assertThat(quick.commandNames()).doesNotContain("IDLE");
    slow.dropConnections();
  }

  @Test
  @org.junit.jupiter.api.Tag("long")
  void closingCutsOffAPassThatHangsAndTheNextRunFinishesIt() throws IOException {
    ScriptedImap server = rig.account("home", HOST, "timeout = '1h'");
    server.account().deliver("one");
    server.faults().once("UID MOVE", Fault.SILENCE);
    Daemon daemon = rig.start(NOW);
    eventually(() -> assertThat(server.faults().pending()).isFalse());

    daemon.close();
    assertThat(rig.once()).isEqualTo(Problem.Severity.NOTICE);
    filed(server, "one");
    assertThat(rig.alerts()).isEmpty();
  }

  @Test
  @org.junit.jupiter.api.Tag("long")
  void workThatIsLeftIsTriedAgainLongBeforeThePoll() throws IOException {
    ScriptedImap server = rig.account("home", HOST, "poll = '1h'");
    server.account().deliver("one");
    server.faults().always("UID MOVE", Fault.reply("NO [OVERQUOTA] full"));
    rig.start(NOW);
    eventually(() -> assertThat(rig.alerts()).isNotEmpty());
    server.faults().clear();
    filed(server, "one");
  }

  @Test
  void aNodeThatLostItsLockAroundACopySaysSo() throws Exception {
    String database = Postgres.shared().newDatabase();
    rig.setting("state = '" + database + "'");
    Files.writeString(
        folder.resolve("filter.sieve"), "require \"fileinto\"; fileinto \"Done\"; keep;");
    ScriptedImap server = rig.account("home", HOST);
    TestClock clock = new TestClock(Instant.now());
    server.account().create("Done");
    server.account().deliver("one");
    server
        .faults()
        .once(
            "UID COPY",
            Fault.meanwhile(
                () -> {
                  clock.advance(SharedState.LONGEST_SILENCE);
                  Postgres.endSessions(database);
                }));
    rig.start(clock);

    eventually(() -> assertThat(rig.alerts()).anyMatch(line -> line.contains("made twice")));
    server.account().deliver("two");
    filed(server, "one", "two");
  }

  @Test
  void aScheduledAccountPassesAndSweepsWithoutStayingConnected() throws IOException {
    Files.writeString(folder.resolve("sweep.sieve"), "require \"fileinto\"; fileinto \"Swept\";");
    ScriptedImap server =
        rig.account(
            "home",
            HOST,
            "schedule = '* * * * * ?'",
            "sweeps = [{ schedule = '* * * * * ?', mailbox = 'News', before = '30d', script = 'sweep.sieve' }]");
    server.account().deliver("one");
    server.account().deliver("News", Mail.text("old"), Instant.now().minus(Duration.ofDays(40)));
    server.account().deliver("News", Mail.text("young"));
    rig.start(NOW);

    filed(server, "one");
    eventually(() -> assertThat(server.account().subjects("Swept")).containsExactly("old"));
    eventually(() -> assertThat(server.openConnections()).isZero());
    assertThat(server.commandNames()).doesNotContain("IDLE");
  }

  @Test
  void runOnceGoesOnPastAFailingAccountAndAlertsOnceAcrossRuns() throws IOException {
    ScriptedImap broken = rig.account("broken", "localhost");
    ScriptedImap good = rig.account("good", HOST);
    good.account().deliver("one");
    broken.secret("another");
    assertThat(rig.once()).isEqualTo(Problem.Severity.DEFERRED);
    assertThat(rig.once()).isEqualTo(Problem.Severity.DEFERRED);
    assertThat(good.account().subjects("Done")).containsExactly("one");
    assertThat(rig.alerts()).hasSize(1);

    broken.secret(ScriptedImap.PASSWORD);
    assertThat(rig.once()).isEqualTo(Problem.Severity.NOTICE);
    broken.secret("another");
    rig.once();
    assertThat(rig.alerts()).hasSize(2);
  }

  @Test
  void metricsCountAndHealthFailsWhileAnAccountIsStuck() throws IOException {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName(HOST))) {
      port = free.getLocalPort();
    }
    rig.setting("metrics = '127.0.0.1:" + port + "'");
    ScriptedImap server = rig.account("home", HOST, "poll = '1s'");
    server.account().deliver("Private");
    server.faults().always("UID MOVE", Fault.reply("NO [OVERQUOTA] full"));
    rig.start(NOW);

    eventually(() -> assertThat(get(port, "/health")).isEqualTo("503 home: stuck\n"));
    eventually(
        () ->
            assertThat(get(port, "/metrics"))
                .contains(
                    "sievewatch_open_steps{account=\"home\"} 1.0",
                    "sievewatch_account_stuck{account=\"home\"} 1.0")
                .containsPattern("sievewatch_errors_total\\{kind=\"deferred\"} [1-9]")
                .doesNotContain("Private", ScriptedImap.PASSWORD, ScriptedImap.USER));

    server.faults().clear();
    eventually(() -> assertThat(get(port, "/health")).isEqualTo("200 ok\n"));
    assertThat(get(port, "/metrics"))
        .contains(
            "sievewatch_messages_total{action=\"fileinto\"} 1.0",
            "sievewatch_open_steps{account=\"home\"} 0.0",
            "sievewatch_last_good_pass_age_seconds{account=\"home\"}",
            "sievewatch_pass_seconds_bucket{kind=\"run\",le=\"0.25\"}",
            "sievewatch_state_up 1.0");
    assertThat(get(port, "/")).startsWith("404");
    assertThatThrownBy(() -> rig.start(NOW)).hasMessageContaining("another `sievewatch run`");
    rig.setting("state = 'other.db'");
    assertThatThrownBy(() -> rig.start(NOW))
        .hasMessageContaining("cannot serve metrics on 127.0.0.1:" + port);

    List<java.net.Socket> halfSent = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      halfSent.add(new java.net.Socket(HOST, port));
      halfSent.get(i).getOutputStream().write("GET /hea".getBytes(UTF_8));
    }
    Files.delete(folder.resolve("state.db.lock"));
    eventually(() -> assertThat(get(port, "/health")).startsWith("503 the state"));
    for (java.net.Socket socket : halfSent) {
      socket.close();
    }
  }

  private static String get(int port, String path) throws IOException {
    HttpURLConnection http =
        (HttpURLConnection)
            URI.create("http://127.0.0.1:" + port + path)
                .toURL()
                .openConnection(java.net.Proxy.NO_PROXY);
    int status = http.getResponseCode();
    try (InputStream body = status == 200 ? http.getInputStream() : http.getErrorStream()) {
      return status + " " + new String(body.readAllBytes(), UTF_8);
    }
  }
}
