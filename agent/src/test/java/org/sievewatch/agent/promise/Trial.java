package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Faults;
import org.sievewatch.agent.testing.imap.Quirk;

/** One play of a scenario on a scripted server, undisturbed or with one interruption. */
final class Trial {
  /** A command that was interrupted is given once more; then a refusal may cost one more pass. */
  private static final int RESUMPTIONS = 2;

  private final List<String> writes = new ArrayList<>();
  private final List<Command> imapCommands = new CopyOnWriteArrayList<>();
  private final List<Command> smtpCommands = new CopyOnWriteArrayList<>();
  private final List<TestAgent.Result> results = new ArrayList<>();
  private final Scenario scenario;
  private final Rig.Kind kind;
  private final BatchSizes sizes;
  private final Interruption interruption;
  private volatile boolean armed;
  private volatile boolean struck;
  private Play.Ending ending;

  private Trial(Scenario scenario, Rig.Kind kind, BatchSizes sizes, Interruption interruption) {
    this.sizes = sizes;
    this.scenario = scenario;
    this.kind = kind;
    this.interruption = interruption;
  }

  /** Plays it, holds it to its ending, and runs it again to no effect. */
  private static Trial undisturbed(
      SharedTestState bench, Scenario scenario, Rig.Kind kind, BatchSizes sizes) {
    Trial trial = new Trial(scenario, kind, sizes, null);
    trial.play(bench, (play, last) -> scenario.check(play.ending(), last, kind));
    return trial;
  }

  /** One undisturbed trial for each kind of server on which the scenario could go differently. */
  static List<Trial> onEveryServer(SharedTestState bench, Scenario scenario, BatchSizes sizes) {
    Trial full = undisturbed(bench, scenario, Rig.Kind.FULL, sizes);
    List<Trial> trials = new ArrayList<>(List.of(full));
    // Every server with labels has MOVE and UIDPLUS.
    if (!scenario.quirks().contains(Quirk.LABELS)
        && full.imapCommands.stream().anyMatch(Command::changes)) {
      trials.add(undisturbed(bench, scenario, Rig.Kind.NEITHER, sizes));
      if (full.imapCommands.stream().anyMatch(command -> command.name().equals("UID MOVE"))) {
        trials.add(undisturbed(bench, scenario, Rig.Kind.NO_MOVE, sizes));
        trials.add(undisturbed(bench, scenario, Rig.Kind.NO_UIDPLUS, sizes));
      }
    }
    return trials;
  }

  /** One undisturbed trial on a server with MOVE and UIDPLUS. */
  static Trial onFullServer(SharedTestState bench, Scenario scenario, BatchSizes sizes) {
    return undisturbed(bench, scenario, Rig.Kind.FULL, sizes);
  }

  /** Whether both sent the same commands to the server and made the same writes. */
  boolean wentLike(Trial other) {
    return kind == other.kind
        && writes.equals(other.writes)
        && imapCommands.stream()
            .map(Command::line)
            .toList()
            .equals(other.imapCommands.stream().map(Command::line).toList());
  }

  boolean hasSmallBatchesOnLesserServer() {
    return kind != Rig.Kind.FULL && !sizes.equals(BatchSizes.DEFAULT);
  }

  List<Interruption> interruptions() {
    return Interruption.of(writes, imapCommands, smtpCommands);
  }

  /** Plays this trial's scenario anew with an interruption, and demands this trial's ending. */
  void interrupt(SharedTestState bench, Interruption how) {
    Trial trial = new Trial(scenario, kind, sizes, how);
    trial.play(bench, (play, last) -> trial.compare(play.ending(), ending));
  }

  private void compare(Play.Ending found, Play.Ending wanted) {
    // A STATUS that was sent ahead and never needed may reach the server after the command has
    // ended.
    assertThat(struck || interruption.what().startsWith("STATUS"))
        .as("the interruption took place")
        .isTrue();
    if (interruption.canCastDoubtOnASend()
        && results.stream().anyMatch(TestAgent.Result::inDoubt)) {
      assertThat(found.recipients()).doesNotHaveDuplicates().isSubsetOf(wanted.recipients());
      if (!scenario.endsInDoubtSo(found, kind)) {
        assertThat(found.mail()).isEqualTo(wanted.mail());
      }
    } else if (kind.leavesDeleted() && interruption.splitsAMove()) {
      // Without UIDPLUS, the source of a move that stopped half way can only be marked.
      scenario.checkMail(found, kind);
    } else {
      assertThat(found).isEqualTo(wanted);
    }
  }

  private void play(SharedTestState bench, BiConsumer<Play, TestAgent.Result> check) {
    try (Rig rig = new Rig(bench, kind.with(scenario.quirks()))) {
      scenario.values("outside").forEach(what -> rig.reaching(what, scenario.text("far script")));
      arm(rig);
      rig.agent.batchSizes(sizes);
      Play play = new Play(scenario, rig.agent, rig.account, rig.smtp);
      play.watch(rig.outside);
      try {
        check.accept(play, play.act(command -> runAndResume(rig, command)));
        ending = play.ending();
        play.repeat();

      } catch (AssertionError | RuntimeException e) {
        String dialogue =
            rig.servers().stream()
                .flatMap(server -> server.commands().stream())
                .map(Command::line)
                .collect(Collectors.joining("\n  "));
        throw new AssertionError(
            "%s [%s, batches of %d] %s: %s%nsaid: %s%nwrites: %s%n  %s"
                .formatted(
                    scenario,
                    kind,
                    sizes.someFields(),
                    Objects.toString(interruption, "undisturbed"),
                    e.getMessage(),
                    results,
                    writes,
                    dialogue),
            e);
      }
    }
  }

  private TestAgent.Result runAndResume(Rig rig, Supplier<TestAgent.Result> command) {
    boolean wasStruck = struck;
    armed = true;
    TestAgent.Result result = command.get();
    armed = false;
    results.add(result);
    if (struck && !wasStruck) {
      if (interruption.killed()) {
        rig.restart();
      }
      if (!scenario.values("far script").isEmpty()) {
        // The other account must leave alone what has yet to be read back.
        rig.agent.runOther();
      }
      // A command that claims success is taken at its word.
      for (int i = 0; i < RESUMPTIONS && result.unfinished(); i++) {
        result = command.get();
        results.add(result);
      }
    }
    assertThat(result.unfinished()).as("work is left").isFalse();
    return result;
  }

  private void arm(Rig rig) {
    rig.agent.hook(
        (write, done) -> {
          if (armed && !done) {
            writes.add(write);
          }
          if (due(Interruption.Place.JOURNAL, writes)
              && done == (interruption.fault().effect() == Fault.Effect.ALL)) {
            strike(rig);

            if (interruption.killed()) {
              throw new TestAgent.Killed();
            }
            throw FaultyState.diskFull();
          }
        });
    rig.servers()
        .forEach(server -> arm(rig, server.faults(), Interruption.Place.IMAP, imapCommands));
    arm(rig, rig.smtp.faults(), Interruption.Place.SMTP, smtpCommands);
  }

  private void arm(Rig rig, Faults faults, Interruption.Place place, List<Command> seen) {
    Fault fault = interruption == null ? Fault.NONE : interruption.fault();
    // Nobody waits for a farewell, so it could arrive during the next command.
    faults.once(
        command ->
            armed
                && !command.name().matches("LOGOUT|QUIT")
                && seen.add(command)
                && due(place, seen),
        fault.preceded(() -> strike(rig)));
  }

  private boolean due(Interruption.Place place, List<?> seen) {
    return armed
        && !struck
        && interruption != null
        && interruption.place() == place
        && interruption.index() == seen.size() - 1;
  }

  private void strike(Rig rig) {
    struck = true;
    if (interruption.killed() && interruption.place() == Interruption.Place.IMAP) {
      rig.kill();
    } else if (interruption.killed()) {
      rig.killAndCut();
    }
  }
}
