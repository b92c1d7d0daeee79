package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.adapter.state.Samples.AWKWARD;
import static org.sievewatch.agent.adapter.state.Samples.COPY;
import static org.sievewatch.agent.adapter.state.Samples.CURSOR;
import static org.sievewatch.agent.adapter.state.Samples.MOVE;
import static org.sievewatch.agent.adapter.state.Samples.NOW;
import static org.sievewatch.agent.adapter.state.Samples.content;
import static org.sievewatch.agent.adapter.state.Samples.entry;
import static org.sievewatch.agent.adapter.state.Samples.words;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.FiledFolders;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.ListChanges;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Timer;
import org.sievewatch.agent.ports.Backlog;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.engine.action.Mark;

/** What a journal promises, on any database. */
abstract class JournalContract {
  String place;
  State state;
  Journal journal;

  /** A place that holds no state yet. */
  abstract String newPlace() throws Exception;

  abstract Connection connect() throws SQLException;

  @BeforeEach
  void open() throws Exception {
    place = newPlace();
    state = States.open(place);
    journal = mine(state);
  }

  @AfterEach
  void close() {
    if (state != null) {
      state.close();
    }
  }

  static Journal mine(State state) {
    return state.journal("imap.example.org", "me");
  }

  static JournalReader mine(StateReader state) {
    return state.journal("imap.example.org", "me");
  }

  void execute(String statement) throws SQLException {
    try (Connection connection = connect();
        var plain = connection.createStatement()) {
      plain.execute(statement);
    }
  }

  @Test
  void everyValueComesBackAsItWasStored() {
    assertThat(Samples.OPERATIONS.stream().<Class<?>>map(Object::getClass))
        .containsAll(
            Stream.of(Operation.class, Operation.Placing.class, Operation.Outgoing.class)
                .flatMap(type -> Stream.<Class<?>>of(type.getPermittedSubclasses()))
                .filter(Class::isRecord)
                .toList());
    List<Entry> stored = new ArrayList<>();
    try (Journal.Writer writer = journal.write()) {
      for (Step.Progress progress : Step.Progress.values()) {
        Run run = writer.begin(Run.Kind.values()[stored.size() % Run.Kind.values().length]);
        // An entry for a message that was only seen is stored without its texts.
        List<Decision.Kind> kinds =
            List.copyOf(EnumSet.complementOf(EnumSet.of(Decision.Kind.SEEN)));
        Decision.Kind kind = kinds.get(stored.size() % kinds.size());
        Entry entry = Samples.full(run, kind, progress);
        stored.add(entry.withId(writer.plan(List.of(entry), CURSOR).get(0).id()));
      }
    }
    state.close();

    try (StateReader again = States.openReadOnly(place)) {
      JournalReader read = mine(again);
      assertThat(read.known(List.of(AWKWARD, "fingerprint", "other")))
          .isEqualTo(Map.of(AWKWARD, stored, "fingerprint", stored));
      assertThat(read.all(Backlog.UNSETTLED)).isEqualTo(stored.subList(0, 3));
      assertThat(read.cursor("INBOX")).contains(CURSOR);
      assertThat(read.cursor("Other")).isEmpty();
    }
  }

  @Test
  void aTimerRunsOnceItsStepIsDoneOutlivesTheHistoryAndNeverComesBack() {
    Instant due = Instant.parse("2027-03-01T12:00:00Z");
    Step set =
        Step.planned(new Operation.SetTimer(0, due.atOffset(ZoneOffset.UTC), null), List.of(0));
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      List<Entry> planned =
          writer.plan(
              List.of(entry(run, NOW, "a", "s", MOVE, set), entry(run, NOW, "b", "s", MOVE, set)),
              null);
      assertThat(journal.timers().count()).isEqualTo(2);
      assertThat(journal.timers().due(due, 0, 10)).isEmpty();

      Entry done = planned.get(0).ended(Step.Progress.DONE, Note.NONE);
      writer.record(
          List.of(done, planned.get(1).ended(Step.Progress.SKIPPED, Note.NONE)), List.of());
      writer.prune(due, due);
      Timer timer = new Timer(done, 1);
      assertThat(journal.timers().of(planned)).hasSize(1);
      assertThat(journal.timers().next(NOW)).contains(due);
      assertThat(journal.timers().due(due.minusMillis(1), 0, 10)).isEmpty();
      assertThat(journal.timers().due(due, done.id(), 10)).isEmpty();
      assertThat(journal.timers().due(due, 0, 10)).containsExactly(timer);
      assertThat(state.journal("imap.example.org", "other").timers().count()).isZero();

      writer.plan(List.of(entry(run, due, "a", "s", timer.end())), null);
      writer.record(List.of(done), List.of());
      assertThat(journal.timers().count()).isZero();
    }
  }

  @Test
  void whatListsLearnIsStoredWithItsCursor() {
    ListMember ann =
        new ListMember("Blocked", "ann@example.net", NOW, ListMember.Source.MOVED, AWKWARD);
    ListMember known =
        new ListMember("known", "ann@example.net", NOW, ListMember.Source.SENT, "Sent");
    ListMember awkward = new ListMember("Blocked", AWKWARD, NOW, ListMember.Source.ADDED, "");
    Cursor cursor = CURSOR.renamed("\1list\1Blocked");
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      Entry seen =
          Entry.planned(
              run,
              NOW,
              entry(run, NOW, "a", "s").message(),
              Decision.noted(Decision.Kind.SEEN, Note.NONE),
              List.of());
      writer.plan(List.of(), CURSOR);
      writer.learn(
          new ListChanges(List.of(ann, known, awkward), List.of(), List.of(seen), List.of(cursor)));
      assertThat(journal.lists().members("blocked")).containsExactly(ann, awkward);
      assertThat(journal.cursors("\1")).containsExactly(cursor);
      assertThat(journal.find(HistoryQuery.ALL)).isEmpty();

      writer.learn(new ListChanges(List.of(), List.of(ann), List.of(), List.of()));
      writer.dropCursors(List.of(cursor.mailbox()));
      writer.prune(NOW.plus(Duration.ofDays(999)), NOW.plus(Duration.ofDays(999)));
      assertThat(journal.lists().find(List.of("ann@example.net", "bob@example.net")))
          .containsExactly(known);
      assertThat(journal.cursors("\1")).isEmpty();
      assertThat(journal.known(List.of("a"))).containsKey("a");
    }
  }

  @Test
  void anEntryIsUnsettledUntilItsStepsAndItsRecheckAreDone() {
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      Entry entry = writer.plan(List.of(entry(run, NOW, "a", "s", MOVE)), null).get(0);
      assertThat(journal.lastChangingRun()).isEmpty();

      Entry done = entry.withStep(0, MOVE.placed(34)).with(Entry.FollowUp.RECHECK, true);
      writer.record(List.of(done), List.of());
      assertThat(journal.all(Backlog.UNSETTLED)).containsExactly(done);

      writer.record(List.of(done.with(Entry.FollowUp.RECHECK, false)), List.of());
      writer.plan(List.of(entry(writer.begin(Run.Kind.UNDO), NOW, "a", "s", MOVE.placed(1))), null);
      writer.plan(List.of(entry(writer.begin(Run.Kind.RUN), NOW, "b", "kept")), null);
      assertThat(journal.all(Backlog.UNSETTLED)).isEmpty();
      assertThat(journal.lastChangingRun()).hasValue(run.id());
    }
  }

  @Test
  void accountsShareNothingButTheirIds() {
    Journal other = state.journal("imap.example.org", "you");
    try (Journal.Writer mine = journal.write();
        Journal.Writer yours = other.write()) {
      Entry first =
          mine.plan(List.of(entry(mine.begin(Run.Kind.RUN), NOW, "a", "s", MOVE)), CURSOR).get(0);
      mine.record(List.of(), List.of(new Mark("m", Instant.MAX)));
      mine.keep("p", content(new byte[1]));
      Entry second =
          yours.plan(List.of(entry(yours.begin(Run.Kind.RUN), NOW, "b", "s")), null).get(0);
      yours.keepOnly(Set.of());

      assertThat(second.id()).isGreaterThan(first.id());
      assertThat(second.run().id()).isGreaterThan(first.run().id());
      assertThat(other.find(words())).containsExactly(second);
      assertThat(other.known(List.of("a"))).isEmpty();
      assertThat(other.all(Backlog.UNSETTLED)).isEmpty();
      assertThat(other.cursor("INBOX")).isEmpty();
      assertThat(other.marked("m", NOW)).isFalse();
      assertThat(state.journal("IMAP.example.org", "me").payload("p").size()).isEqualTo(1);
    }
  }

  @Test
  void aPlanThatFailsStoresNeitherEntriesNorCursor() {
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      List<Entry> broken = List.of(entry(run, NOW, "a", "s"), entry(run, NOW, null, "s"));
      assertThatThrownBy(() -> writer.plan(broken, CURSOR))
          .isInstanceOf(NullPointerException.class);
      assertThat(journal.cursor("INBOX")).isEmpty();
      assertThat(journal.find(words())).isEmpty();
      assertThat(writer.plan(broken.subList(0, 1), null)).hasSize(1);
    }
  }

  @Test
  void findsByWordsInAnyCaseAndByEveryBound() {
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      List<Entry> all =
          new ArrayList<>(
              writer.plan(
                  List.of(
                      entry(run, NOW, "a", "Große ΟΔΟΣ İzmir cafe\u0301"),
                      entry(run, NOW, "b", "100% done_")),
                  null));
      all.addAll(
          writer.plan(
              List.of(entry(writer.begin(Run.Kind.APPLY), NOW.plusSeconds(5), "c", AWKWARD)),
              null));
      Entry a = all.get(0);
      Entry b = all.get(1);
      Entry c = all.get(2);

      assertThat(journal.find(words("GROSSE", "οδοσ", "izmir", "CAFÉ"))).containsExactly(a);
      assertThat(journal.find(words("%"))).containsExactly(b);
      assertThat(journal.find(words("<B@example.com>"))).containsExactly(b);
      assertThat(journal.find(words("grüße", "'; --"))).containsExactly(c);
      assertThat(journal.find(words("SENDER@", ""))).containsExactly(c, b, a);
      assertThat(journal.find(words("done", "izmir"))).isEmpty();
      assertThat(journal.find(HistoryQuery.ALL.inRun(run.id()))).containsExactly(b, a);
      assertThat(journal.find(HistoryQuery.ALL.withIds(List.of(b.id())))).containsExactly(b);
      assertThat(journal.find(HistoryQuery.ALL.from(c.at()))).containsExactly(c);
      assertThat(journal.find(HistoryQuery.ALL.page(c.id(), 1))).containsExactly(b);
    }
  }

  @Test
  void findsByTheRuleThatDecidedAndByDestination() {
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      List<Entry> all =
          writer.plan(
              List.of(
                  entry(run, NOW, "moved", "s", MOVE),
                  entry(run, NOW, "kept", "s"),
                  Samples.full(run, Decision.Kind.FILTERED, Step.Progress.DONE)),
              null);

      assertThat(journal.find(words().decidedBy(new ScriptLine("filter.sieve", 3))))
          .containsExactly(all.get(1), all.get(0));
      assertThat(journal.find(words().decidedBy(new ScriptLine("ilter.sieve", 3)))).isEmpty();
      assertThat(journal.find(words().decidedBy(new ScriptLine("filter.sieve", 2)))).isEmpty();
      assertThat(journal.find(words().into(List.of("Other", Samples.TARGET.mailbox()))))
          .containsExactly(all.get(2), all.get(0));
      assertThat(journal.find(words().into(List.of("Lists")))).isEmpty();
      assertThat(journal.filedAs("Lists/dev"))
          .extracting(FiledFolders::folders)
          .containsExactlyInAnyOrder(List.of(Samples.TARGET.mailbox()), List.of());
      assertThat(journal.filedAs("Lists")).isEmpty();
    }
  }

  @Test
  void eachBacklogHoldsItsOwnEntriesAndIsReadInPages() {
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      Entry idle = entry(run, NOW, "idle", "s");
      List<Entry> all =
          writer.plan(
              List.of(
                  idle,
                  idle.with(Entry.FollowUp.TELL, true),
                  idle.with(Entry.FollowUp.RETRY, true),
                  idle.with(Entry.FollowUp.RECHECK, true),
                  entry(run, NOW, "open", "s", MOVE),
                  Samples.full(run, Decision.Kind.FILTERED, Step.Progress.PLANNED)),
              null);

      for (Backlog which : Backlog.values()) {
        List<Entry> expected = all.stream().filter(which::holds).toList();
        assertThat(journal.all(which)).as("%s", which).isNotEmpty().isEqualTo(expected);
        assertThat(journal.count(which)).isEqualTo(expected.size());
      }
      assertThat(journal.backlog(Backlog.UNSETTLED, all.get(3).id(), 1))
          .containsExactly(all.get(4));
    }
  }

  @Test
  void pruningLeavesNoDecisionThatNoEntryNames() throws SQLException {
    try (Journal.Writer writer = journal.write();
        Connection connection = connect();
        var plain = connection.createStatement()) {
      Run run = writer.begin(Run.Kind.RUN);
      Entry open =
          writer
              .plan(List.of(entry(run, NOW, "open", "s", MOVE), entry(run, NOW, "kept", "s")), null)
              .get(0);

      writer.prune(NOW.plusSeconds(1), NOW.plusSeconds(1));

      assertThat(journal.find(words())).containsExactly(open);
      var rows = plain.executeQuery("SELECT count(*) FROM decision");
      rows.next();
      assertThat(rows.getInt(1)).isEqualTo(1);
    }
  }

  @Test
  void propertiesFollowUpsAndWholeGroupsOfMarksAreUpdated() {
    try (Journal.Writer writer = journal.write()) {
      Entry both =
          entry(writer.begin(Run.Kind.RUN), NOW, "a", "s")
              .with(Entry.FollowUp.TELL, true)
              .with(Entry.FollowUp.RETRY, true);
      Entry stored = writer.plan(List.of(both), null).get(0);
      writer.record(
          List.of(), List.of(new Mark("run:1:a", Instant.MAX), new Mark("run:11:a", Instant.MAX)));
      writer.setProperty("name", "old");

      writer.setProperty("name", AWKWARD);
      writer.followedUp(Entry.FollowUp.TELL, List.of(stored.id()));
      writer.unmarkAll("run:1:");

      assertThat(journal.property("name")).contains(AWKWARD);
      assertThat(journal.property("other")).isEmpty();
      assertThat(journal.all(Backlog.TO_RETRY))
          .containsExactly(stored.with(Entry.FollowUp.TELL, false));
      assertThat(journal.marks("run:", NOW)).containsExactly("run:11:a");
    }
  }

  @Test
  void marksExpireAndAreCountedByPrefix() {
    String lengthy =
        "sent:"
            + new Random(1)
                .ints(5000, 'a', 'z')
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    Instant later = NOW.plusSeconds(60);
    try (Journal.Writer writer = journal.write()) {
      writer.record(
          List.of(),
          Stream.of("sent:\uD800", lengthy + "1", "sent;", "sen")
              .map(key -> new Mark(key, later))
              .toList());
      assertThat(journal.marked("sent:\uD800", NOW)).isTrue();
      assertThat(journal.marked("sent:?", NOW)).isFalse();
      assertThat(journal.marked(lengthy + "1", NOW)).isTrue();
      assertThat(journal.marked(lengthy + "2", NOW)).isFalse();
      assertThat(journal.countMarks("sent:", NOW)).isEqualTo(2);
      assertThat(journal.countMarks("sent:", later)).isZero();

      writer.record(List.of(), List.of(new Mark("sen", Instant.MAX)));
      writer.unmark("sent;");
      assertThat(journal.marked("sent;", NOW)).isFalse();
      writer.prune(Instant.EPOCH, later);
      assertThat(journal.countMarks("", NOW)).isEqualTo(1);
    }
  }

  @Test
  void payloadsAreWholeOrAbsent() throws IOException {
    try (Journal.Writer writer = journal.write()) {
      assertThatThrownBy(() -> writer.keep("1048576", breaksAfter(1 << 20)))
          .hasMessageContaining("cut off");
      assertThatThrownBy(() -> journal.payload("1048576")).isInstanceOf(Failure.class);

      for (int size : new int[] {0, 1, 1 << 20, 1_300_000}) {
        byte[] octets = new byte[size];
        new Random(size).nextBytes(octets);
        writer.keep("" + size, content(octets));
        writer.keep("" + size, content(new byte[3]));
        assertThat(journal.payload("" + size).size()).isEqualTo(size);
        assertThat(Arrays.mismatch(journal.payload("" + size).open().readAllBytes(), octets))
            .isEqualTo(-1);
      }

      writer.keepOnly(Set.of("1"));
      assertThat(journal.payload("1").size()).isEqualTo(1);
      assertThatThrownBy(() -> journal.payload("0")).isInstanceOf(Failure.class);
    }
  }

  private static Content breaksAfter(int size) {
    InputStream broken =
        new InputStream() {
          @Override
          public int read() throws IOException {
            throw new IOException("cut off");
          }

          @Override
          public int read(byte[] into, int at, int length) throws IOException {
            return read();
          }
        };
    return new Content() {
      @Override
      public long size() {
        return size + 1L;
      }

      @Override
      public InputStream open() {
        return new java.io.SequenceInputStream(new ByteArrayInputStream(new byte[size]), broken);
      }
    };
  }

  @Test
  void healthKeepsTheLastGoodPassAndTheLastError() {
    Instant later = NOW.plusSeconds(1);
    try (Journal.Writer writer = journal.write()) {
      writer.passed("INBOX", CURSOR, NOW, true, null);
      writer.passed("INBOX", null, later, false, Samples.PROBLEM);
      assertThat(journal.health())
          .containsExactly(new MailboxHealth("INBOX", NOW, true, later, Samples.PROBLEM));
      writer.passed("INBOX", null, later, true, null);
      assertThat(journal.health())
          .containsExactly(new MailboxHealth("INBOX", later, false, later, Samples.PROBLEM));
      assertThat(journal.cursor("INBOX")).contains(CURSOR);
    }
  }

  @Test
  void pruningKeepsOpenWorkAndWhatPreventsARepeat() {
    Instant old = NOW.minus(Duration.ofDays(30));
    List<String> all = List.of("open", "copied", "moved", "recent", "today");
    try (Journal.Writer writer = journal.write()) {
      Run run = writer.begin(Run.Kind.RUN);
      writer.plan(
          List.of(
              entry(run, old, "open", "s", MOVE),
              entry(run, old, "copied", "secret", COPY.placed(1)),
              entry(run, old, "moved", "s", MOVE.placed(1)),
              entry(run, NOW.minus(Duration.ofDays(3)), "recent", "s", MOVE.placed(1)),
              entry(run, NOW, "today", "s")),
          null);

      writer.prune(NOW.minus(Duration.ofDays(1)), NOW);
      assertThat(journal.find(words()))
          .extracting(found -> found.message().identity())
          .containsExactly("today", "open");
      assertThat(journal.known(all)).containsOnlyKeys("open", "copied", "recent", "today");
      Entry copied = journal.known(all).get("copied").get(0);
      assertThat(copied.steps()).containsExactly(COPY.placed(1));
      assertThat(copied.toString()).doesNotContain("secret", "sender@");
      assertThat(journal.lastChangingRun()).isEmpty();

      writer.prune(NOW.plus(Duration.ofDays(9)), NOW.plus(Duration.ofDays(10)));
      assertThat(journal.known(all)).containsOnlyKeys("open", "copied");
    }
  }

  @Test
  void oneWatcherAtATime() {
    try (State second = States.open(place)) {
      Journal.Hold hold = journal.tryWatch().orElseThrow();
      assertThat(journal.tryWatch()).isEmpty();
      assertThat(mine(second).tryWatch()).isEmpty();
      assertThat(second.journal("imap.example.org", "you").tryWatch()).isPresent();
      mine(second).write().close();

      hold.confirm();
      hold.close();
      assertThatThrownBy(hold::confirm).isInstanceOf(Failure.class);
      assertThat(mine(second).tryWatch()).isPresent();
    }
  }

  @Test
  void writersTakeTurns() throws Exception {
    try (State second = States.open(place)) {
      Journal.Writer first = journal.write();
      List<Thread> waiting = new ArrayList<>();
      for (Journal same : List.of(journal, mine(second))) {
        Thread thread =
            new Thread(
                () -> {
                  try (Journal.Writer writer = same.write()) {
                    writer.plan(List.of(entry(writer.begin(Run.Kind.RUN), NOW, "a", "s")), null);
                  }
                });
        thread.start();
        Awaitility.await()
            .pollInterval(Duration.ofMillis(3))
            .until(() -> thread.getState().name().endsWith("WAITING"));
        waiting.add(thread);
      }
      assertThat(journal.find(words())).isEmpty();

      first.close();
      for (Thread thread : waiting) {
        thread.join();
      }
      assertThat(journal.find(words())).hasSize(2);
      assertThatThrownBy(() -> first.unmark("m")).isInstanceOf(Failure.class);
    }
  }

  @Test
  void locksDieWithTheirProcess() throws Exception {
    Process holder = Jvm.of(List.of(), LockHolder.class, place).start();
    try {
      assertThat(holder.inputReader(UTF_8).readLine()).isEqualTo("held");
      assertThat(journal.tryWatch()).isEmpty();
    } finally {
      holder.destroyForcibly().waitFor();
    }
    journal.write().close();
    Awaitility.await().until(() -> journal.tryWatch().isPresent());
  }

  @Test
  void aNewerFormatIsRefused() throws SQLException {
    state.close();
    execute("UPDATE sievewatch_format SET version = 99");
    assertThatThrownBy(() -> States.open(place))
        .hasMessageContaining("format 99")
        .hasMessageContaining("Upgrade");
    assertThatThrownBy(() -> States.openReadOnly(place)).hasMessageContaining("format 99");
  }

  @Test
  void aDamagedRowIsNamedAsDamage() throws SQLException {
    try (Journal.Writer writer = journal.write()) {
      writer.plan(List.of(), CURSOR);
    }
    execute("UPDATE mailbox_cursor SET facts = '{}'");
    assertThatThrownBy(() -> journal.cursor("INBOX"))
        .isInstanceOf(Failure.class)
        .hasMessageContaining("damaged");
  }

  @Test
  void noStateYetReadsAsEmpty() throws Exception {
    try (StateReader none = States.openReadOnly(newPlace())) {
      assertThat(mine(none).health()).isEmpty();
      assertThat(mine(none).find(words("a"))).isEmpty();
    }
  }
}
