package org.sievewatch.agent.adapter.imap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.adapter.imap.Sessions.RECEIVED;
import static org.sievewatch.agent.adapter.imap.Sessions.all;
import static org.sievewatch.agent.adapter.imap.Sessions.content;
import static org.sievewatch.agent.adapter.imap.Sessions.download;
import static org.sievewatch.agent.adapter.imap.Sessions.failure;
import static org.sievewatch.agent.adapter.imap.Sessions.header;
import static org.sievewatch.agent.adapter.imap.Sessions.range;
import static org.sievewatch.agent.adapter.imap.Sessions.uids;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailReader.Ability;
import org.sievewatch.agent.ports.MailReader.Criteria;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.Quirk;
import org.sievewatch.agent.testing.imap.ScriptedImap;

/**
 * Providers' ways, on the scripted server, which also fails a test for any unadvertised command.
 */
class QuirksTest {
  private ScriptedImap server;
  private MailSession session;

  private void serve(int messages, Quirk... quirks) {
    server = new ScriptedImap(quirks);
    for (int i = 1; i <= messages; i++) {
      server
          .account()
          .deliver("INBOX", Mail.text("m" + i, "List-Unsubscribe: <mailto:x@example.com>"));
    }
    server.account().create("A");
    server.account().create("Trash", "\\Trash");
  }

  private FolderState open(String... accountKeys) {
    session =
        Sessions.connect(
            Sessions.account(Sessions.plain(server.port()), accountKeys), ScriptedImap.PASSWORD);
    return session.open("INBOX").get();
  }

  @AfterEach
  void stop() {
    session.close();
    server.close();
  }

  @ParameterizedTest
  @EnumSource(
      names = {
        "NO_NAMESPACE",
        "NO_LITERAL_PLUS",
        "NO_SASL",
        "UNNAMED_SPECIAL_USE",
        "OBJECTID",
        "SILENT_CAPABILITIES",
        "ID_BEFORE_SELECT",
        "NO_UIDNEXT",
        "COPYUID_TAGGED",
        "COPYUID_DESCENDING",
        "SPLIT_FETCH",
        "UNSOLICITED_FETCH",
        "INEXACT_SIZE"
      })
  void makesNoDifferenceAboveThePort(Quirk quirk) {
    serve(3, quirk);
    assertThat(open().uidNext()).isEqualTo(quirk == Quirk.NO_UIDNEXT ? 0 : 4);

    assertThat(session.list().get().folders()).anyMatch(f -> f.attributes().contains("\\trash"));
    List<FetchedMessage> fetched = session.fetch(range(1, 100), Set.of("Subject")).get();
    assertThat(fetched)
        .extracting(m -> header(m).strip())
        .containsExactly("Subject: m1", "Subject: m2", "Subject: m3");
    assertThat(fetched).allMatch(m -> m.received() != null && m.flags().isEmpty());
    assertThat(fetched).allMatch(m -> m.serverId().isEmpty() == (quirk != Quirk.OBJECTID));
    assertThat(download(session, Map.of(2L, fetched.get(1).size())))
        .isEqualTo(Map.of(2L, server.account().mail("INBOX", "m2").octets()));
    assertThat(session.move(List.of(1L, 3L), "A").get().placed())
        .isEqualTo(
            Map.of(1L, server.account().uid("A", "m1"), 3L, server.account().uid("A", "m3")));
    assertThat(session.append("A", List.of(), RECEIVED, content(Mail.text("new"))).get().placed())
        .isEqualTo(Map.of(0L, 3L));
    assertThat(session.status("A").get().mailboxId())
        .isEqualTo(quirk == Quirk.OBJECTID ? server.account().mailboxId("A") : "");
  }

  @Test
  void knowsLabelsByTheirCapability() {
    serve(2, Quirk.LABELS);
    open();

    assertThat(session.can(Ability.LABELS)).isTrue();
    assertThat(session.fetch(range(1, 2), null).get())
        .extracting(FetchedMessage::serverId)
        .doesNotHaveDuplicates()
        .allMatch(id -> id.matches("\\d+"));
  }

  @Test
  void showsWhichFlagsAreKept() {
    serve(1, Quirk.NO_KEYWORDS);

    assertThat(open().permanentFlags()).contains("\\seen", "$mdnsent").doesNotContain("\\*");
  }

  @Test
  void readsAnnotationsAndSubscribes() {
    serve(0, Quirk.METADATA);
    server.account().annotate("A", "/private/comment", "a \"b\"");
    server.account().annotate("", "/shared/admin", "c");
    open();
    session.create("New").get();

    assertThat(session.metadata("A", "/private/comment").get()).contains("a \"b\"");
    assertThat(session.metadata("", "/shared/admin").get()).contains("c");
    assertThat(server.account().subscribed("New")).isTrue();
  }

  @ParameterizedTest
  @EnumSource(names = {"UNAVAILABLE", "SPOILS_FETCH", "NO_DATA"})
  void losesOnlyTheMessageThatCannotBeFetched(Mail.Trouble trouble) {
    serve(100);
    server.account().mail("INBOX", "m40").trouble(trouble);
    open();
    List<Long> others = range(1, 100).stream().filter(uid -> uid != 40).toList();

    assertThat(uids(session.fetch(range(1, 5000), null).get())).isEqualTo(others);
    assertThat(server.commands()).hasSizeLessThan(30);
    Map<Long, Long> sizes = range(1, 100).stream().collect(Collectors.toMap(u -> u, u -> 200L));
    assertThat(download(session, sizes)).containsOnlyKeys(others);
  }

  @Test
  void takesNoNilForABody() {
    serve(2);
    server.account().mail("INBOX", "m1").trouble(Mail.Trouble.NO_BODY);
    open();

    assertThat(download(session, Map.of(1L, 200L, 2L, 200L))).containsOnlyKeys(2L);
  }

  @Test
  void keepsToYahoosLimits() {
    serve(900, Quirk.INCOMPLETE_HEADER_FIELDS);
    server.commandLimit(1000);
    server.messageLimit(400);
    range(401, 900).forEach(n -> server.account().flag("INBOX", "m" + n, "\\Seen"));
    open("provider = 'yahoo'");
    List<Long> odd = range(1, 900).stream().filter(uid -> uid % 2 == 1).toList();

    assertThat(all(session)).isEqualTo(range(1, 900));
    assertThat(session.search(1, MailReader.LAST, new Criteria(null, null, true)).get())
        .isEqualTo(range(1, 400));
    assertThat(session.fetch(range(1, 900), Set.of("List-Unsubscribe")).get())
        .hasSize(900)
        .allMatch(message -> header(message).contains("List-Unsubscribe"));
    assertThat(session.move(odd, "A").get().placed()).containsOnlyKeys(odd);
  }

  @Test
  void letsARefusedPartWin() {
    serve(6);
    server.messageLimit(2);
    server.faults().once("UID COPY 3", Fault.reply("NO [OVERQUOTA] full"));
    open();
    Reply reply = session.copy(range(1, 6), "A").get();

    assertThat(reply.code()).isEqualTo("OVERQUOTA");
    assertThat(reply.placed()).containsOnlyKeys(1L, 2L, 5L, 6L);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "LIST",
        "STATUS",
        "CREATE",
        "APPEND",
        "UID SEARCH",
        "UID FETCH",
        "UID COPY",
        "UID STORE",
        "UID MOVE",
        "UID EXPUNGE",
        "IDLE"
      })
  void hearsAByeInAnyCommand(String command) {
    serve(2);
    open();
    server.faults().once(command, Fault.bye("Session invalidated - AccessTokenExpired"));
    Runnable everything =
        () -> {
          session.list().get();
          session.status("A").get();
          session.create("B").get();
          session.append("A", List.of(), RECEIVED, content(Mail.text("new"))).get();
          session.fetch(all(session), null).get();
          session.copy(List.of(1L), "A").get();
          session.store(List.of(1L), true, List.of("\\Deleted")).get();
          session.expunge(List.of(1L)).get();
          session.move(List.of(2L), "A").get();
          session.idle(Duration.ofMinutes(1));
        };
    ServerFailure failure = failure(everything);

    assertThat(failure.kind()).isEqualTo(ServerFailure.Kind.LOST);
    assertThat(failure).hasMessageContaining("AccessTokenExpired");
  }

  @Test
  void takesARoundTripForEachLinkOfTheLongestChain() {
    serve(40);
    server.latency(Duration.ofMillis(30));
    session =
        Sessions.connect(Sessions.account(Sessions.plain(server.port())), ScriptedImap.PASSWORD);
    session.list();
    session.open("INBOX");
    session.search(1, MailReader.LAST, Criteria.ALL);
    assertThat(session.fetch(range(1, 5000), Set.of("Subject")).get()).hasSize(40);
    assertThat(server.roundTrips()).as("greeting, login, the rest").isEqualTo(3);

    server.resetCounts();
    Pending<Reply> last = null;
    for (long uid = 1; uid <= 40; uid++) {
      session.create("F" + uid);
      session.copy(List.of(uid), "F" + uid);
      last = session.move(List.of(uid), "A");
    }
    assertThat(last.get().ok()).isTrue();
    assertThat(server.roundTrips()).as("create, copy, move").isEqualTo(3);
  }

  @Test
  void sendsFarMoreThanBuffersHold() {
    serve(1);
    open();
    String name = "n".repeat(4000);
    server.faults().always("STATUS", Fault.reply("NO " + name.repeat(4)));
    List<Pending<FolderState>> answers =
        range(1, 1500).stream().map(n -> session.status(name + n)).toList();

    assertThat(answers.get(1499).get().reply().ok()).isFalse();
    assertThat(server.commands()).filteredOn(Command::name, "STATUS").hasSize(1500);
  }
}
