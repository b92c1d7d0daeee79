package org.sievewatch.agent.promise;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.MessagingException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.testing.Dovecot;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.RemoteAccount;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.agent.testing.imap.SmtpSink;

/** The scenarios on servers that are not ours, which also shows that ours does not flatter us. */
class RealServerTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final GreenMail GREENMAIL =
      new GreenMail(new ServerSetup(0, ScriptedImap.HOST, ServerSetup.PROTOCOL_IMAP).dynamicPort());
  private static final Map<Dovecot.Profile, Dovecot> DOVECOTS =
      new EnumMap<>(Dovecot.Profile.class);

  private static final Map<Dovecot.Profile, Rig.Kind> KINDS =
      new EnumMap<>(
          Map.of(
              Dovecot.Profile.FULL, Rig.Kind.FULL,
              Dovecot.Profile.NO_MOVE, Rig.Kind.NO_MOVE,
              Dovecot.Profile.BARE, Rig.Kind.NEITHER));
  private static final ExecutorService PLAYERS = Executors.newFixedThreadPool(6);

  @BeforeAll
  static void start() {
    GREENMAIL.start();
  }

  @AfterAll
  static void stop() {
    PLAYERS.shutdownNow();
    GREENMAIL.stop();
    DOVECOTS.values().forEach(Dovecot::close);
  }

  static List<Scenario> all() {
    return Scenario.all().stream().filter(Scenario::plain).toList();
  }

  static List<Scenario> some() {
    return all().stream()
        .filter(scenario -> scenario.toString().matches("flags show .*|undo moves .*"))
        .toList();
  }

  /** GreenMail ignores case in the names of folders. */
  static Stream<Scenario> allThatGreenMailCanPlay() {
    return all().stream().filter(scenario -> !scenario.toString().contains("differ in case"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("some")
  void aFewOnBothServers(Scenario scenario) throws MessagingException {
    playOnGreenMail(scenario);
    play(scenario, dovecot(Dovecot.Profile.FULL), BENCH.newUser(), Dovecot.PASSWORD, Rig.Kind.FULL);
  }

  @Tag("long")
  @TestFactory
  List<DynamicTest> onGreenMail() {
    return allThatGreenMailCanPlay()
        .map(scenario -> started(scenario.toString(), () -> playOnGreenMail(scenario)))
        .toList();
  }

  @Tag("long")
  @TestFactory
  List<DynamicTest> onDovecot() {
    List<DynamicTest> tests = new ArrayList<>();
    KINDS.forEach(
        (profile, kind) -> {
          int port = dovecot(profile);
          for (Scenario scenario : all()) {
            tests.add(
                started(
                    scenario + " [" + profile + "]",
                    () -> play(scenario, port, BENCH.newUser(), Dovecot.PASSWORD, kind)));
          }
        });
    return tests;
  }

  /** A play mostly waits for its server, so several run side by side. */
  private static DynamicTest started(String name, Executable play) {
    Future<?> ended = PLAYERS.submit(() -> assertDoesNotThrow(play, name));
    return DynamicTest.dynamicTest(name, ended::get);
  }

  private static int dovecot(Dovecot.Profile profile) {
    return DOVECOTS.computeIfAbsent(profile, Dovecot::new).port();
  }

  private static void playOnGreenMail(Scenario scenario) throws MessagingException {
    String user = BENCH.newUser();
    synchronized (GREENMAIL) {
      GREENMAIL.setUser(user + "@example.org", user, "secret");
    }
    play(scenario, GREENMAIL.getImap().getPort(), user, "secret", Rig.Kind.FULL);
  }

  private static void play(Scenario scenario, int port, String user, String password, Rig.Kind kind)
      throws MessagingException {
    try (SmtpSink smtp = new SmtpSink();
        RemoteAccount owner = new RemoteAccount(port, user, password);
        TestAgent agent =
            new TestAgent(
                BENCH, new TestClock(TestAgent.START), port, user, password, smtp.port())) {
      Play play = new Play(scenario, agent, owner, smtp);
      TestAgent.Result last = play.act(Supplier::get);
      scenario.check(play.ending(), last, kind);
      play.repeat();
    }
  }
}
