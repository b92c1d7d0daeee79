package org.sievewatch.agent.adapter.state;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.action.Wake;

/** Records with every kind of value that the journal stores. The fixtures hold these values too. */
final class Samples {
  static final Instant NOW = Instant.parse("2026-03-01T12:00:00.123456789Z");
  static final String AWKWARD = "nul\0 lone\uD800 \"quoted\" back\\slash '; -- Grüße 😀\r\n";
  static final MessageRef SPOT = new MessageRef("INBOX", 4_000_000_000L, 7);
  static final Target TARGET = new Target("Lists/Entwürfe", 12, 34);
  static final Step MOVE = Step.planned(new Operation.Move(SPOT, TARGET), List.of());
  static final Step COPY = Step.planned(new Operation.Copy(SPOT, TARGET), List.of());
  static final Cursor CURSOR =
      new Cursor(
          "INBOX",
          new Cursor.Epoch(4_000_000_000L, NOW, 5, Cursor.OldMail.UNSEEN, Instant.EPOCH),
          7,
          8,
          NOW.plusSeconds(1),
          Map.of(6L, NOW));
  static final List<Operation> OPERATIONS =
      List.of(
          new Operation.Copy(SPOT, TARGET),
          new Operation.Move(SPOT, new Target(AWKWARD, 0, 0)),
          new Operation.Append(
              TARGET,
              "edited",
              "fingerprint",
              List.of("\\Seen"),
              Instant.parse("1969-12-31T23:59:58.5Z"),
              true),
          new Operation.Flag(SPOT, List.of("\\Flagged"), List.of("$Junk")),
          new Operation.FlagPlaced(2, List.of("a", "b"), List.of("c")),
          new Operation.Delete(SPOT, true),
          new Operation.DropCopy(SPOT, new MessageRef("Archive", 3, 4)),
          new Operation.Send(
              Action.Kind.REDIRECT, "me@example.org", List.of("you@example.net"), "letter"),
          new Operation.Remember(AWKWARD, Instant.MAX),
          new Operation.SetTimer(
              1,
              NOW.atOffset(ZoneOffset.ofHoursMinutes(-3, -30)),
              new Wake(
                  new Destination(AWKWARD, "\\Flagged", "id", true),
                  true,
                  List.of("a"),
                  List.of("b"))),
          new Operation.SetTimer(Operation.SetTimer.SOURCE, NOW.atOffset(ZoneOffset.UTC), null),
          new Operation.EndTimer(4_000_000_000L, 3),
          toAccount(null),
          toAccount(new Target(AWKWARD, 7, 1, true)),
          new Operation.DropFromAccount(
              "far",
              AWKWARD,
              Instant.ofEpochSecond(5),
              new Target("B", 7, 9),
              11,
              new MessageRef("C", 2, 3)),
          new Operation.Pipe("scan", List.of(AWKWARD, ""), "from", "to", true, "piped"),
          new Operation.Post("phone", 1, "posted"),
          new Operation.Save("bills", "2026", AWKWARD, "b (2).pdf", "saved"));

  private static Operation toAccount(Target to) {
    return new Operation.CopyToAccount(
        "far",
        new Destination(AWKWARD, "\\Junk", null, true),
        new MessageRef("A", 1, 2),
        new Operation.Upload(
            "host user", "edit", "print", List.of("\\Seen"), Instant.ofEpochSecond(5), true),
        to,
        "stored");
  }

  static final Problem PROBLEM =
      new Problem(Problem.Severity.DEFERRED, Problem.Kind.THROTTLED, "cause", AWKWARD);

  private Samples() {}

  static Entry entry(Run run, Instant at, String identity, String subject, Step... steps) {
    return Entry.planned(
        run,
        at,
        new MessageSnapshot(
            identity,
            SPOT,
            8,
            at.minusSeconds(60),
            List.of(),
            "<" + identity + "@example.com>",
            "Sender <sender@example.com>",
            subject),
        new Decision(
            Decision.Kind.FILTERED,
            List.of(ChosenAction.plain(Action.Kind.FILEINTO, "Lists/dev")),
            List.of(
                new Reason(
                    "filter.sieve",
                    3,
                    "if header :contains \"list-id\" \"dev\" {",
                    "dev.example.com"),
                new Reason("filter.sieve", 4, "fileinto \"Lists/dev\";", "")),
            List.of(),
            List.of(),
            0),
        List.of(steps));
  }

  /** An entry with every operation, each at {@code progress}, and no field left at its default. */
  static Entry full(Run run, Decision.Kind kind, Step.Progress progress) {
    return full(run, kind, progress, OPERATIONS);
  }

  /** The same, with only the operations that format 1 had. */
  static Entry ofFormatOne(Run run, Decision.Kind kind, Step.Progress progress) {
    return full(
        run,
        kind,
        progress,
        OPERATIONS.stream()
            .filter(operation -> operation.kind().compareTo(Operation.Kind.REMEMBER) <= 0)
            .toList());
  }

  /** The same, with only these kinds of operation. */
  static Entry withOnly(List<Operation.Kind> kinds, Run run, Step.Progress progress) {
    return full(
        run,
        Decision.Kind.FILTERED,
        progress,
        OPERATIONS.stream().filter(operation -> kinds.contains(operation.kind())).toList());
  }

  private static Entry full(
      Run run, Decision.Kind kind, Step.Progress progress, List<Operation> operations) {
    return new Entry(
        0,
        run,
        NOW,
        new MessageSnapshot(
            AWKWARD,
            SPOT,
            8,
            Instant.EPOCH,
            List.of("\\Seen", "$Work"),
            "<id>" + AWKWARD,
            "from" + AWKWARD,
            AWKWARD),
        new Decision(
            kind,
            List.of(ChosenAction.KEEP),
            List.of(new Reason("a.sieve", 2, "keep;", AWKWARD)),
            Stream.of("", "note", AWKWARD).map(Note.Kind.TEXT::of).toList(),
            List.of("mark"),
            3),
        operations.stream()
            .map(
                operation ->
                    new Step(operation, List.of(0, 1), progress, 9, Note.Kind.TEXT.of(AWKWARD)))
            .toList(),
        progress == Step.Progress.WAITING ? Set.of(Entry.FollowUp.RECHECK) : Set.of());
  }

  static HistoryQuery words(String... words) {
    return HistoryQuery.ALL.withWords(List.of(words));
  }

  static Content content(byte[] octets) {
    return new Content() {
      @Override
      public long size() {
        return octets.length;
      }

      @Override
      public InputStream open() {
        return new ByteArrayInputStream(octets);
      }
    };
  }
}
