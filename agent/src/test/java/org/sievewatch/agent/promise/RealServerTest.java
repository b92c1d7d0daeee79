package org.sievewatch.agent.promise;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.MessagingException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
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

  @BeforeAll
  static void start() {
    GREENMAIL.start();
  }

  @AfterAll
  static void stop() {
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

  static Stream<Arguments> everyDovecot() {
    return Stream.of(
            Map.entry(Dovecot.Profile.FULL, Rig.Kind.FULL),
            Map.entry(Dovecot.Profile.NO_MOVE, Rig.Kind.NO_MOVE),
            Map.entry(Dovecot.Profile.BARE, Rig.Kind.NEITHER))
        .flatMap(
            server ->
                all().stream()
                    .map(scenario -> Arguments.of(scenario, server.getKey(), server.getValue())));
  }

  /** GreenMail ignores case in the names of folders. */
  static Stream<Scenario> allThatGreenMailCanPlay() {
    return all().stream().filter(scenario -> !scenario.toString().contains("differ in case"));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("some")
  void aFewOnBothServers(Scenario scenario) throws MessagingException {
    onGreenMail(scenario);
    onDovecot(scenario, Dovecot.Profile.FULL, Rig.Kind.FULL);
  }

  @Tag("long")
  @ParameterizedTest(name = "{0}")
  @MethodSource("allThatGreenMailCanPlay")
  void onGreenMail(Scenario scenario) throws MessagingException {
    String user = BENCH.newUser();
    GREENMAIL.setUser(user + "@example.org", user, "secret");
    play(scenario, GREENMAIL.getImap().getPort(), user, "secret", Rig.Kind.FULL);
  }

  @Tag("long")
  @ParameterizedTest(name = "{0} [{1}]")
  @MethodSource("everyDovecot")
  void onDovecot(Scenario scenario, Dovecot.Profile profile, Rig.Kind kind)
      throws MessagingException {
    Dovecot dovecot = DOVECOTS.computeIfAbsent(profile, Dovecot::new);
    play(scenario, dovecot.port(), BENCH.newUser(), Dovecot.PASSWORD, kind);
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
