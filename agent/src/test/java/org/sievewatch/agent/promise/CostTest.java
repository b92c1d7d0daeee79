package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.sievewatch.agent.testing.imap.Command;

/** Guards of speed that count, and never time. */
class CostTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final String EVERY_ACTION =
      """
      if header :matches "subject" "*0" { fileinto "A"; }
      elsif header :matches "subject" "*1" { fileinto :flags "\\\\Seen" "B"; keep; }
      elsif header :matches "subject" "*2" { fileinto "C"; fileinto :flags "\\\\Flagged" "D"; }
      elsif header :matches "subject" "*3" { discard; }
      elsif body :contains "text" { fileinto "E"; }
      """;

  @ParameterizedTest
  @EnumSource(names = {"FULL", "NO_MOVE"})
  void roundTripsDoNotGrowWithMessages(Rig.Kind kind) {
    // A busy machine can split a pipeline in two, hence the slack.
    assertThat(roundTrips(kind, 200)).isLessThanOrEqualTo(roundTrips(kind, 10) + 5);
  }

  @Test
  void commandsToManyFoldersTravelTogether() {
    try (Rig rig =
        new Rig(BENCH).filtering("if header :matches \"subject\" \"*\" { fileinto \"${1}\"; }")) {
      IntStream.range(0, 40).forEach(i -> rig.account.create("m" + i));
      rig.deliver(40);
      rig.imap.latency(Duration.ofMillis(3));
      rig.agent.run();
      assertThat(rig.account.mail("INBOX")).isEmpty();
      assertThat(rig.imap.roundTrips()).isLessThan(15);
    }
  }

  @Test
  void aPassWithNothingNewSendsAHandfulOfCommands() {
    try (Rig rig = new Rig(BENCH).filtering(EVERY_ACTION)) {
      rig.deliver(50);
      rig.agent.run();
      rig.restart();
      rig.imap.resetCounts();
      rig.agent.run();
      assertThat(rig.imap.commandNames())
          .filteredOn(name -> !name.equals("LOGOUT"))
          .hasSizeLessThanOrEqualTo(7);
    }
  }

  @Test
  void theTraceFieldsAreFetchedOnlyForAScriptThatNeedsTheEnvelope() {
    try (Rig rig = new Rig(BENCH).filtering("fileinto \"A\";")) {
      rig.deliver("a");
      rig.agent.run();
      assertThat(rig.imap.commands()).noneMatch(command -> command.line().contains("received"));
      rig.agent.script("if envelope \"to\" \"me@example.org\" { fileinto \"B\"; }");
      rig.deliver("b");
      rig.agent.run();
      assertThat(rig.imap.commands()).anyMatch(command -> command.line().contains("received"));
      assertThat(rig.visible()).containsExactly("A: a", "B: b");
    }
  }

  @Test
  void noBodyIsFetchedThatNoRuleReaches() {
    try (Rig rig =
        new Rig(BENCH)
            .filtering(
                "if header :is \"subject\" \"b\" { if body :contains \"text\" { fileinto \"B\"; } } else { fileinto \"A\"; }")) {
      rig.deliver("a", "b", "c");
      rig.agent.run();
      assertThat(rig.visible()).containsExactly("A: a", "A: c", "B: b");
      assertThat(rig.imap.commands())
          .filteredOn(Command::fetchesBody)
          .singleElement()
          .asString()
          .startsWith("UID FETCH 2 ");
    }
  }

  @ParameterizedTest
  @EnumSource(Rig.Kind.class)
  void filingByHeaderFetchesOnlySomeFieldsOfNewMail(Rig.Kind kind) {
    try (Rig rig = new Rig(BENCH, kind.with(List.of()))) {
      rig.deliver(20);
      rig.filtering(
              "if anyof (size :over 1M, header :contains \"subject\" \"a\") { fileinto \"A\"; }")
          .deliver("a");
      rig.agent.run();
      assertThat(rig.account.subjects("A")).containsExactly("a");
      assertThat(rig.imap.commands())
          .filteredOn(command -> command.name().equals("UID FETCH"))
          .singleElement()
          .asString()
          .matches("UID FETCH 21[ :].*")
          .contains("HEADER.FIELDS");
    }
  }

  private static int roundTrips(Rig.Kind kind, int messages) {
    try (Rig rig = new Rig(BENCH, kind.with(List.of())).filtering(EVERY_ACTION)) {
      rig.deliver(messages);
      rig.imap.latency(Duration.ofMillis(3));
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.account.mail("INBOX")).hasSize(messages / 10);
      return rig.imap.roundTrips();
    }
  }
}
