package org.sievewatch.agent.adapter.imap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.adapter.imap.Sessions.RECEIVED;
import static org.sievewatch.agent.adapter.imap.Sessions.all;
import static org.sievewatch.agent.adapter.imap.Sessions.content;
import static org.sievewatch.agent.adapter.imap.Sessions.download;
import static org.sievewatch.agent.adapter.imap.Sessions.header;
import static org.sievewatch.agent.adapter.imap.Sessions.range;
import static org.sievewatch.agent.adapter.imap.Sessions.sized;
import static org.sievewatch.agent.adapter.imap.Sessions.uids;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailReader.Ability;
import org.sievewatch.agent.ports.MailReader.Criteria;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.agent.testing.imap.Mail;

/** What the port promises, on any server with IDLE, MOVE and UIDPLUS. */
abstract class SessionContract {
  ImapServer server;
  MailSession session;

  /** An account with an empty INBOX. */
  abstract ImapServer newAccount();

  @BeforeEach
  void connect() {
    server = newAccount();
    session = server.connect();
  }

  @AfterEach
  void logOut() {
    session.close();
  }

  void fillAndSelect(int count) {
    for (int i = 1; i <= count; i++) {
      session.append("INBOX", List.of(), RECEIVED, content(Mail.text("m" + i)));
    }
    assertThat(session.open("INBOX").get().reply().ok()).isTrue();
  }

  void deliverFromOutside() {
    try (MailSession other = server.connect()) {
      assertThat(other.append("INBOX", List.of(), RECEIVED, content(Mail.text("new"))).get().ok())
          .isTrue();
    }
  }

  @Test
  void readsBackWhatItStored() {
    String text = Mail.text("one", "X-Other: more");
    Reply stored = session.append("INBOX", List.of("\\Flagged"), RECEIVED, content(text)).get();
    FolderState inbox = session.open("INBOX").get();

    assertThat(stored.placed()).isEqualTo(Map.of(0L, 1L));
    assertThat(stored.uidValidity()).isEqualTo(inbox.uidValidity()).isPositive();
    assertThat(inbox.uidNext()).isEqualTo(2);
    assertThat(inbox.permanentFlags()).contains("\\seen", "\\*");

    FetchedMessage some = session.fetch(range(1, 5000), Set.of("Subject")).get().get(0);
    assertThat(some.flags()).containsExactly("\\Flagged");
    assertThat(some.received()).isEqualTo(RECEIVED);
    assertThat(some.size()).isEqualTo(text.length());
    assertThat(header(some).strip()).isEqualTo("Subject: one");
    assertThat(header(session.fetch(List.of(1L), null).get().get(0)))
        .contains("X-Other:", "Subject: one")
        .doesNotContain("The text");
    assertThat(download(session, Map.of(1L, some.size(), 7L, 10L))).isEqualTo(Map.of(1L, text));
    assertThat(session.fetch(List.of(1L), null).get().get(0).flags()).doesNotContain("\\Seen");
  }

  @Test
  void searchesOnlyItsRange() {
    fillAndSelect(4);
    session.store(List.of(2L), true, List.of("\\Seen"));

    assertThat(session.search(2, 3, Criteria.ALL).get()).containsExactly(2L, 3L);
    assertThat(session.search(5, MailReader.LAST, Criteria.ALL).get()).isEmpty();
    assertThat(session.search(3, 2, Criteria.ALL).get()).isEmpty();
    Criteria thatSecond = new Criteria(RECEIVED, RECEIVED.plusSeconds(1), true);
    assertThat(session.search(1, MailReader.LAST, thatSecond).get()).containsExactly(1L, 3L, 4L);
  }

  @Test
  void carriesOutOneBatchInOrder() {
    fillAndSelect(6);
    session.create("A");
    session.create("B");
    Pending<FolderState> before = session.status("A");
    session.store(List.of(1L, 2L), true, List.of("\\Flagged"));
    Pending<Reply> copied = session.copy(List.of(1L, 3L), "A");
    session.store(List.of(1L), false, List.of("\\Flagged"));
    Pending<Reply> moved = session.move(List.of(1L, 2L), "B");
    session.store(List.of(3L, 4L), true, List.of("\\Deleted"));
    session.expunge(List.of(3L));
    Pending<FolderState> after = session.status("A");
    Pending<List<FetchedMessage>> left = session.fetch(range(1, 6), null);
    session.examine("A");
    Pending<List<FetchedMessage>> inA = session.fetch(range(1, 6), null);
    session.examine("B");
    Pending<List<FetchedMessage>> inB = session.fetch(range(1, 6), null);

    assertThat(inB.get()).extracting(m -> m.flags().size()).containsExactly(0, 1);
    assertThat(inA.get()).extracting(m -> m.flags().size()).containsExactly(1, 0);
    assertThat(uids(left.get())).containsExactly(4L, 5L, 6L);
    assertThat(before.get().uidNext()).isEqualTo(1);
    assertThat(after.get().uidNext()).isEqualTo(3);
    assertThat(copied.get().placed()).isEqualTo(Map.of(1L, 1L, 3L, 2L));
    assertThat(moved.get().placed()).isEqualTo(Map.of(1L, 1L, 2L, 2L));
  }

  @Test
  void leavesMarkedMailWhenItLeavesTheFolder() {
    fillAndSelect(1);
    session.store(List.of(1L), true, List.of("\\Deleted"));
    session.create("Other");
    session.open("Other");
    session.open("INBOX").get();
    session.close();

    session = server.connect();
    session.examine("INBOX");
    assertThat(all(session)).containsExactly(1L);
  }

  @ParameterizedTest
  @ValueSource(strings = {"Entwürfe", "R&D", "收件箱 📬", "a b (c)", "NIL"})
  void namesFolders(String name) {
    assertThat(session.create(name).get().ok()).isTrue();

    assertThat(session.list().get().folders()).extracting(FolderTree.Folder::name).contains(name);
    assertThat(session.status(name).get().uidValidity()).isPositive();
  }

  @Test
  void goesOnAfterRefusals() {
    fillAndSelect(1);

    assertThat(session.copy(List.of(1L), "Missing").get().status())
        .isEqualTo(Reply.Status.REFUSED_FOR_NOW);
    assertThat(session.status("Missing").get().reply().ok()).isFalse();
    assertThat(session.move(List.of(9L), "INBOX").get().placed()).isEmpty();
    assertThat(all(session)).containsExactly(1L);
  }

  @ParameterizedTest
  @ValueSource(ints = {Download.SLICE - 1, Download.SLICE, 2 * Download.SLICE - 1, 2_500_000})
  void downloadsInSlicesWhateverTheSizeSays(int size) {
    String text = sized(size);
    session.append("INBOX", List.of(), RECEIVED, content(text));
    session.examine("INBOX");

    for (long said : new long[] {size, 10, 4L * size}) {
      assertThat(text.equals(download(session, Map.of(1L, said)).get(1L))).as("%d", said).isTrue();
    }
  }

  @Test
  void seesNewMailWithoutIdling() {
    fillAndSelect(1);
    deliverFromOutside();

    Pending<List<Long>> found = session.search(2, MailReader.LAST, Criteria.ALL);
    assertThat(uids(session.fetch(range(2, 100), null).get())).containsExactly(2L);
    assertThat(found.get()).containsExactly(2L);
  }

  @Test
  void idlesUntilMailOrAWakeOrTheTime() {
    fillAndSelect(1);
    assertThat(session.can(Ability.IDLE)).isTrue();
    all(session);
    assertThat(session.idle(Duration.ofMillis(20))).isFalse();
    session.wake();
    assertThat(session.idle(Duration.ofDays(1))).isFalse();

    CompletableFuture<Boolean> idling =
        CompletableFuture.supplyAsync(() -> session.idle(Duration.ofMinutes(1)));
    deliverFromOutside();
    assertThat(idling.join()).isTrue();
    assertThat(all(session)).containsExactly(1L, 2L);
    assertThat(session.idle(Duration.ofMillis(1))).isFalse();
  }
}
