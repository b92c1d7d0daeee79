package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;

/** An account's random history, and the model that says where its mail must be. */
final class Life {
  /** A subject's first word picks its rule. */
  private enum Rule {
    STAY("keep;", "INBOX"),
    MOVE("fileinto \"A\";", "A"),
    COPY("fileinto :copy \"B\";", "B", "INBOX"),
    BOTH("fileinto :flags \"\\\\Seen\" \"B\"; fileinto \"A\";", "A", "B \\Seen"),
    DROP("discard;", "Trash"),
    SEND("redirect :copy \"friend@example.net\";", "INBOX");

    private final String sieve;
    private final List<String> places;

    Rule(String sieve, String... places) {
      this.sieve = sieve;
      this.places = List.of(places);
    }
  }

  private static final List<Fault> FAULTS =
      List.of(
          Fault.CUT_BEFORE,
          Fault.REPLY_LOST,
          Fault.ALL_REPLIES_LOST,
          Fault.LATE,
          Fault.HALF_DONE,
          Fault.COPIED_NOT_REMOVED,
          Fault.bye("shutting down").after(Fault.Effect.ALL),
          Fault.reply("NO [UNAVAILABLE] later"));
  private static final List<String> COMMANDS =
      List.of(
          "UID MOVE",
          "UID COPY",
          "UID COPY",
          "UID STORE",
          "UID EXPUNGE",
          "UID FETCH",
          "UID SEARCH",
          "SELECT",
          "CREATE");
  private static final List<String> FOLDERS = List.of("INBOX", "A", "B", "Trash", "Mine");

  private final Rig rig;
  private final Random random;
  private final SteeringMoves steering;
  private final StringJoiner trace = new StringJoiner("\n");

  /** For each subject, its places as {@code folder flags}. */
  private final Map<String, List<String>> model = new TreeMap<>();

  /** Delivered since the last pass that left no work. */
  private final Set<String> underWay = new HashSet<>();

  /**
   * Taken by the user while under way, with whether it was deleted: then several ends are right.
   */
  private final Map<String, Boolean> snatched = new ConcurrentHashMap<>();

  /** Perhaps found by a resynchronisation, which sends nothing. */
  private final Set<String> resynchronised = new HashSet<>();

  private boolean resynchronising;
  private boolean sendsInDoubt;

  Life(Rig rig, Random random, boolean timers) {
    this.steering = new SteeringMoves(rig, random, timers);
    this.rig = rig;
    this.random = random;
    rig.account.create("Trash", "\\Trash");
    rig.agent.configure(SteeringMoves.SETTINGS, "");
    rig.filtering(
        SteeringMoves.RULES
            + Stream.of(Rule.values())
                .map(
                    rule ->
                        "if header :contains \"subject\" \"" + rule + "\" { " + rule.sieve + " }\n")
                .collect(Collectors.joining()));
  }

  void step() {
    int dice = random.nextInt(26);
    if (dice >= 20) {
      trace.add(steering.move());
    } else if (dice < 8) {
      deliver();
    } else if (dice < 15) {
      faultyRun();
    } else if (dice < 16) {
      run();
    } else {
      rig.agent.pass(Duration.ofSeconds(1 + random.nextInt(600)));
      if (random.nextInt(8) == 0) {
        renumber(pick(rig.account.folders()));
      } else {
        meddle();
      }
    }
  }

  void end() {
    for (int i = 0; i < 3 && run().unfinished(); i++) {
      rig.agent.pass(Duration.ofMinutes(1));
    }
    rig.agent.pass(Duration.ofHours(1));
    assertThat(run().exit()).as("the exit code once all is well").isZero();
    check();
    List<String> sent = rig.smtp.sent().stream().map(mail -> mail.field("Subject")).toList();
    assertThat(sent)
        .as("sent")
        .doesNotHaveDuplicates()
        .allMatch(subject -> subject.startsWith("SEND"));
    if (!sendsInDoubt) {
      assertThat(model.keySet())
          .filteredOn(subject -> subject.startsWith("SEND") && !snatched.containsKey(subject))
          .filteredOn(subject -> !resynchronised.contains(subject))
          .allMatch(sent::contains, "was sent");
    }
  }

  private void deliver() {
    Rule rule = pick(List.of(Rule.values()));
    String subject = rule + "-" + model.size();
    trace.add("deliver " + subject);
    rig.account.deliver(subject);
    model.put(subject, new ArrayList<>(rule.places));
    underWay.add(subject);
  }

  private void renumber(String folder) {
    trace.add("the server renumbers " + folder);
    rig.account.renumber(folder);
    steering.renumbered(folder);
    resynchronising |= folder.equals("INBOX");
  }

  private void faultyRun() {
    boolean fatal = random.nextBoolean();

    switch (random.nextInt(8)) {
      case 0, 1 -> breakJournal(fatal, random.nextInt(10));
      case 2 -> {
        Fault fault = pick(List.of(Fault.CUT_BEFORE, Fault.REPLY_LOST, Fault.reply("451 later")));
        trace.add("the final dot: " + fault + (fatal ? ", fatal" : ""));
        rig.smtp.faults().once(".", fatal ? fault.preceded(rig::killAndCut) : fault);
      }
      case 3 -> snatchInMidPass();
      default -> {
        for (int i = random.nextInt(2); i < 2; i++) {
          String command = pick(COMMANDS);
          Fault fault = pick(FAULTS);
          // A dead process reads no refusal, and sends nothing after it.
          boolean dies = fatal && i == 1 && fault.ending() != Fault.Ending.TEXT;
          trace.add(command + ": " + fault + (dies ? ", fatal" : ""));
          rig.imap.faults().once(command, dies ? fault.preceded(rig::kill) : fault);
        }
      }
    }
    run();
  }

  private void breakJournal(boolean fatal, int moment) {
    trace.add("the journal fails at " + moment + (fatal ? ", fatal" : ""));
    AtomicInteger left = new AtomicInteger(moment);
    rig.agent.hook(
        (write, done) -> {
          if (left.getAndDecrement() <= 0) {
            if (fatal) {
              rig.killAndCut();
              throw new TestAgent.Killed();
            }
            throw FaultyState.diskFull();
          }
        });
  }

  private void snatchInMidPass() {
    String command = pick(COMMANDS);
    List<String> candidates = underWay.stream().sorted().toList();
    if (!candidates.isEmpty()) {
      String subject = pick(candidates);
      boolean delete = random.nextBoolean();
      trace.add("before " + command + " the user takes " + subject);
      rig.imap.faults().once(command, Fault.meanwhile(() -> snatch(subject, delete)));
    }
  }

  private void snatch(String subject, boolean delete) {
    if (places(subject).contains("INBOX")) {
      snatched.put(subject, delete);
      if (delete) {
        rig.account.delete("INBOX", subject);
      } else {
        rig.account.drag("INBOX", subject, "Mine");
      }
    }
  }

  private TestAgent.Result run() {
    rig.imap.resetCounts();
    Instant began = rig.agent.now();
    TestAgent.Result result = rig.agent.run();
    trace.add("run: " + result + "\n    " + rig.imap.commands());
    rig.imap.faults().clear();
    rig.smtp.faults().clear();
    rig.agent.hook(FaultyState.Hook.NONE);
    // A process can die between recording the doubt and telling of it; the journal then has it.
    sendsInDoubt |= result.inDoubt() || rig.agent.hasSendInDoubt();
    if (result.killed() || random.nextInt(4) == 0) {
      trace.add("restart");
      rig.restart();
    }
    if (resynchronising) {
      resynchronised.addAll(underWay);
    }
    if (result.exit() == 0) {
      resynchronising = false;
      underWay.clear();
    }
    check();
    steering.check(began, result.exit() == 0);
    return result;
  }

  private void meddle() {
    List<String> subjects =
        model.keySet().stream().filter(subject -> !snatched.containsKey(subject)).toList();
    if (subjects.isEmpty()) {
      return;
    }
    String subject = pick(subjects);
    boolean delete = random.nextInt(3) == 0;
    List<String> places = model.get(subject);
    if (underWay.contains(subject)) {
      trace.add("the user takes " + subject);
      snatch(subject, delete);
    } else if (!places.isEmpty()) {
      String place = places.remove(random.nextInt(places.size()));
      String from = place.split(" ")[0];
      String to = pick(FOLDERS);
      if (places.stream().anyMatch(other -> other.startsWith(to)) || delete) {
        trace.add("the user deletes " + subject + " in " + from);
        rig.account.delete(from, subject);
      } else {
        trace.add("the user drags " + subject + " from " + from + " to " + to);
        rig.account.drag(from, subject, to);
        places.add(to + place.substring(from.length()));
      }
    }
  }

  /** Settled mail is exactly where it belongs; the rest is somewhere, and nowhere twice. */
  private void check() {
    model.forEach(
        (subject, wanted) -> {
          List<String> found = places(subject);
          if (!underWay.contains(subject) && !snatched.containsKey(subject)) {
            assertThat(found).as(subject).containsExactlyInAnyOrderElementsOf(wanted);
          } else {
            assertThat(found).as(subject).map(place -> place.split(" ")[0]).doesNotHaveDuplicates();
            assertThat(!found.isEmpty() || snatched.getOrDefault(subject, false))
                .as(subject + " exists")
                .isTrue();
          }
        });
  }

  private List<String> places(String subject) {
    List<String> places = new ArrayList<>();
    for (String folder : FOLDERS) {
      for (Mail mail : rig.account.mail(folder)) {
        if (mail.subject().equals(subject) && !mail.flags().contains("\\Deleted")) {
          places.add((folder + " " + String.join(" ", mail.flags())).strip());
        }
      }
    }
    return places;
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  @Override
  public String toString() {
    return trace.toString();
  }
}
