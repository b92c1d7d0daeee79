package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.sievewatch.agent.adapter.state.Samples.AWKWARD;
import static org.sievewatch.agent.adapter.state.Samples.NOW;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.action.Reason;

/** What the fixtures of format 2 hold. Since they never change, neither may these values. */
record Format2Content(StoredKinds kinds) {
  static final List<String> PAYLOADS =
      List.of("edited", "letter", "edit", "piped", "posted", "saved");

  /** For each kind of progress, an entry with every operation at that progress. */
  List<Entry> withEveryStep() {
    List<Entry> entries = new ArrayList<>();
    for (Step.Progress progress : kinds.of(Step.Progress.class)) {
      Run run = run(entries.size() + 1);
      entries.add(Samples.withOnly(kinds.of(Operation.Kind.class), run, progress).withId(run.id()));
    }
    return entries;
  }

  /** For each kind of decision, an entry with every action and every note. */
  List<Entry> withEveryNote() {
    List<Entry> entries = new ArrayList<>();
    for (Decision.Kind kind : kinds.of(Decision.Kind.class)) {
      Run run = run(withEveryStep().size() + entries.size() + 1);
      // An entry for a message that was only seen is stored without its texts.
      entries.add(kind == Decision.Kind.SEEN ? seen(run) : noted(run, kind));
    }
    return entries;
  }

  List<ListMember> members() {
    return kinds.of(ListMember.Source.class).stream()
        .map(
            source ->
                new ListMember(
                    "blocked", ListMember.key(source + "@example.com"), NOW, source, AWKWARD))
        .toList();
  }

  List<Cursor> cursors() {
    return kinds.of(Cursor.OldMail.class).stream()
        .map(
            old ->
                new Cursor(
                    "Folder " + old,
                    new Cursor.Epoch(4_000_000_000L, NOW, 5, old, NOW.minusSeconds(9)),
                    7,
                    8,
                    NOW.plusSeconds(1),
                    Map.of(6L, NOW)))
        .toList();
  }

  List<MailboxHealth> health() {
    List<Problem.Severity> severities = kinds.of(Problem.Severity.class);
    List<MailboxHealth> health = new ArrayList<>();
    for (Problem.Kind kind : kinds.of(Problem.Kind.class)) {
      Problem.Severity severity = severities.get(health.size() % severities.size());
      Problem problem = new Problem(severity, kind, "cause", AWKWARD);
      health.add(new MailboxHealth("Folder " + kind, NOW, true, NOW.plusSeconds(1), problem));
    }
    return health;
  }

  /** One is large enough to be stored in parts. */
  static byte[] payload(String key) {
    return key.repeat(key.equals("letter") ? 100_000 : 1).getBytes(UTF_8);
  }

  void store(State state) {
    List<Entry> entries =
        Stream.concat(withEveryStep().stream(), withEveryNote().stream()).toList();
    try (Journal.Writer writer = JournalContract.mine(state).write()) {
      PAYLOADS.forEach(key -> writer.keep(key, Samples.content(payload(key))));
      entries.forEach(entry -> writer.begin(entry.run().kind()));
      // Recording is what starts the timers of the steps that are done.
      writer.record(writer.plan(entries, null), List.of(new Mark(AWKWARD, NOW.plusSeconds(60))));
      writer.learn(new ListChanges(members(), List.of(), List.of(), cursors()));
      writer.setProperty("property", AWKWARD);
      for (MailboxHealth health : health()) {
        writer.passed(health.mailbox(), null, NOW, true, null);
        writer.passed(health.mailbox(), null, health.lastErrorAt(), false, health.lastError());
      }
    }
    try (Journal.Writer writer = state.journal("imap.example.org", "pruned").write()) {
      Run run = writer.begin(Run.Kind.RUN);
      writer.plan(List.of(Samples.entry(run, NOW, "pruned", "Old", Samples.COPY.placed(1))), null);
      writer.prune(NOW.plusSeconds(1), NOW.plusSeconds(30 * 86_400));
    }
  }

  private Run run(int id) {
    List<Run.Kind> all = kinds.of(Run.Kind.class);
    return new Run(id, all.get(id % all.size()));
  }

  private Entry noted(Run run, Decision.Kind kind) {
    List<Action.Kind> actions = kinds.of(Action.Kind.class);
    List<Step> steps = new ArrayList<>();
    for (Note note : kinds.notes()) {
      Operation send =
          new Operation.Send(actions.get(steps.size() % actions.size()), "", List.of("to"), "");
      Note behind = note.isNone() ? Note.NONE : Note.Kind.SERVER_SAID.of("NO");
      steps.add(new Step(send, List.of(), Step.Progress.FAILED, 0, note.because(behind)));
    }
    Decision decision =
        new Decision(
            kind,
            actions.stream()
                .map(action -> new ChosenAction(action, "target", List.of("\\Seen"), true))
                .toList(),
            List.of(new Reason("b.sieve", 3, "if header", "matched", "key")),
            kinds.notes(),
            List.of(),
            0);
    Set<Entry.FollowUp> followUps =
        kind == Decision.Kind.ERROR ? Set.copyOf(kinds.of(Entry.FollowUp.class)) : Set.of();
    MessageSnapshot message =
        new MessageSnapshot("noted", Samples.SPOT, 8, NOW, List.of(), "<id>", "Ann", "Notes");
    return new Entry(run.id(), run, NOW, message, decision, steps, followUps);
  }

  private static Entry seen(Run run) {
    MessageSnapshot message =
        new MessageSnapshot("noted", Samples.SPOT, 8, NOW, List.of(), "", "", "");
    Decision decision =
        new Decision(Decision.Kind.SEEN, List.of(), List.of(), List.of(), List.of(), 0);
    return new Entry(run.id(), run, NOW, message, decision, List.of(), Set.of());
  }
}
