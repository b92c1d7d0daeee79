package org.sievewatch.agent.adapter.imap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.adapter.imap.Canned.literal;
import static org.sievewatch.agent.adapter.imap.Sessions.RECEIVED;
import static org.sievewatch.agent.adapter.imap.Sessions.all;
import static org.sievewatch.agent.adapter.imap.Sessions.content;
import static org.sievewatch.agent.adapter.imap.Sessions.download;
import static org.sievewatch.agent.adapter.imap.Sessions.failure;
import static org.sievewatch.agent.adapter.imap.Sessions.header;
import static org.sievewatch.agent.adapter.imap.Sessions.range;
import static org.sievewatch.agent.adapter.imap.Sessions.uids;

import java.io.InputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.ServerFailure.Kind;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailReader.Ability;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;

/** Replies that are odd down to the octet. */
class OddRepliesTest {
  private static final String DATE = "INTERNALDATE \" 2-Mar-2026 10:05:07 +0100\"";
  private static final String HEADER = "BODY[HEADER]<0> " + literal("Subject: UID 9 )\n\n");

  private static String whole(long uid) {
    return "* %d FETCH (UID %1$d FLAGS () %s RFC822.SIZE 40 %s)\n".formatted(uid, DATE, HEADER);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "MODSEQ (12)",
        "X-GM-LABELS (UID 8 \"a)b\")",
        "X-NO-VALUE",
        "X-OPEN (a (b",
        "X-CLOSE a))",
        "X-TEXT {5}\nUID 8",
        "BODY[1] \"part\""
      })
  void readsPastAnItemThatDoesNotParse(String item) {
    String reply = whole(1).replace("(UID", "(" + item + " UID");
    try (Canned server = Canned.with("").on("UID FETCH", reply + "TAG OK\n");
        MailSession session = server.open()) {
      FetchedMessage message = session.fetch(range(1, 9), null).get().get(0);

      assertThat(message.uid()).isEqualTo(1);
      assertThat(message.received()).isEqualTo(RECEIVED);
      assertThat(header(message)).isEqualTo("Subject: UID 9 )\r\n\r\n");
      assertThat(server.heard()).hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"NIL", "\"31-Feb-2026 10:00:00 +0000\"", "\"never", "2-Mar-2026 10:05"})
  void keepsAMessageWhoseDateDoesNotParse(String date) {
    String reply = whole(1).replace(DATE, "INTERNALDATE " + date);
    try (Canned server = Canned.with("").on("UID FETCH", reply + "TAG OK\n");
        MailSession session = server.open()) {
      FetchedMessage message = session.fetch(List.of(1L), null).get().get(0);

      assertThat(message.received()).isNull();
      assertThat(message.size()).isEqualTo(40);
    }
  }

  @Test
  void settlesForWhatASecondFetchBrings() {
    String reply = whole(1).replace(DATE, "") + whole(2).replace("FLAGS ()", "");
    try (Canned server = Canned.with("OBJECTID").on("UID FETCH", reply + "TAG OK\n");
        MailSession session = server.open()) {
      assertThat(uids(session.fetch(range(1, 2), null).get()))
          .as("a date or an id may lack, but flags may not")
          .containsExactly(1L);
      assertThat(server.heard()).hasSize(2);
    }
  }

  @Test
  void joinsPartsThatAreInterleavedAndNameTheirUidLate() {
    String parts =
        ("* 1 FETCH (" + HEADER + ")\n* 2 FETCH (UID 20 FLAGS (\\Seen \\Recent))\n")
            + ("* 1 FETCH (FLAGS () RFC822.SIZE 1 " + DATE + ")\n* 3 FETCH (FLAGS (\\Deleted))\n")
            + ("* 2 FETCH (RFC822.SIZE 2 " + DATE + " " + HEADER + ")\n* 1 FETCH (UID 10)\n");
    try (Canned server = Canned.with("").on("UID FETCH", parts + "TAG OK\n");
        MailSession session = server.open()) {
      assertThat(session.fetch(List.of(10L, 20L), null).get())
          .extracting(m -> m.uid() + " " + m.size() + " " + m.flags())
          .containsExactly("10 1 []", "20 2 [\\Seen]");
    }
  }

  @Test
  void givesNoPartToAnotherMessageAfterAnExpunge() {
    String parts =
        "* 1 FETCH (UID 10 FLAGS () RFC822.SIZE 1 " + DATE + ")\n* 1 EXPUNGE\n* 1 FETCH (" + HEADER;
    try (Canned server = Canned.with("").on("UID FETCH", parts + ")\nTAG OK\n", "TAG OK\n");
        MailSession session = server.open()) {
      assertThat(session.fetch(List.of(10L, 20L), null).get()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"NIL", "\"\"", "{2}\n\n"})
  void asksForTheWholeHeaderWhereItsFieldsComeEmpty(String nothing) {
    String empty = whole(1).replace(HEADER, "BODY[HEADER.FIELDS (To)] " + nothing);
    try (Canned server =
            Canned.with("").on("UID FETCH", empty + "TAG OK\n", whole(1) + "TAG OK\n");
        MailSession session = server.open()) {
      assertThat(header(session.fetch(range(1, 50), Set.of("To")).get().get(0)))
          .contains("Subject");
      assertThat(server.heard().get(1)).startsWith("UID FETCH 1 (").contains("[HEADER]");
    }
  }

  @Test
  void doesWithoutARangeWhereThatIsABadCommand() {
    try (Canned server = Canned.with("").on("UID FETCH", "TAG BAD parse\n", whole(1) + "TAG OK\n");
        MailSession session = server.open()) {
      assertThat(uids(session.fetch(List.of(1L), null).get())).containsExactly(1L);
      assertThat(server.heard().get(1)).endsWith("BODY.PEEK[HEADER])");
    }
  }

  @Test
  void sortsOutRepliesThatComeOutOfOrder() {
    try (Canned server = Canned.with("MOVE");
        MailSession session = server.open()) {
      server
          .on("UID FETCH 1 ", "")
          .on("UID FETCH 2 ", whole(2) + whole(1) + "TAG OK\nPREVIOUS OK\n")
          .on("UID MOVE 5", "")
          .on(
              "UID MOVE 7",
              "* OK [COPYUID 2 7:8 70:71] b\n* OK [COPYUID 1 5:6 50:51] a\nTAG OK\nPREVIOUS OK\n");
      Pending<List<FetchedMessage>> one = session.fetch(List.of(1L), null);
      Pending<List<FetchedMessage>> two = session.fetch(List.of(2L), null);
      Pending<Reply> a = session.move(range(5, 6), "A");
      Pending<Reply> b = session.move(range(7, 8), "B");

      assertThat(uids(one.get())).containsExactly(1L);
      assertThat(uids(two.get())).containsExactly(2L);
      assertThat(a.get().placed()).isEqualTo(Map.of(5L, 50L, 6L, 51L));
      assertThat(b.get().placed()).isEqualTo(Map.of(7L, 70L, 8L, 71L));
      assertThat(b.get().uidValidity()).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          9 3:1 13:11                   | {1=11, 2=12, 3=13}
          9 3,1 20:21                   | {1=21, 3=20}
          9                             | {}
          9 1:3 11                      | {}
          9 4:6 11:13                   | {}
          9 1:4294967295 1:4294967295   | {}
          9 1:* 0,-1,x                  | {}
          """)
  void believesOnlyACopyUidThatFits(String said, String placed) {
    try (Canned server = Canned.with("").on("UID COPY", "TAG OK [COPYUID " + said + "] ok\n");
        MailSession session = server.open()) {
      Reply reply = session.copy(range(1, 3), "A").get();

      assertThat(reply.ok()).isTrue();
      assertThat(new TreeMap<>(reply.placed())).hasToString(placed);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          NO [OVERQUOTA] full                    | REFUSED_FOR_NOW  | OVERQUOTA
          NO [expungeissued] gone                | REFUSED_FOR_NOW  | EXPUNGEISSUED
          NO No such folder: rate limit alerts   | REFUSED_FOR_NOW  | ''
          OK [MESSAGELIMIT 1 1] only some        | REFUSED_FOR_NOW  | MESSAGELIMIT
          BAD [UNAVAILABLE] later                | REFUSED_FOR_NOW  | UNAVAILABLE
          NO [CANNOT] no                         | REFUSED_PERMANENTLY | CANNOT
          NO [NOPERM] no                         | REFUSED_PERMANENTLY | NOPERM
          NO [TOOBIG] no                         | REFUSED_PERMANENTLY | TOOBIG
          BAD Command Argument Error. 11         | REFUSED_PERMANENTLY | ''
          OK Success [THROTTLED]                 | OK               | ''
          """)
  void classesARefusal(String answer, Reply.Status status, String code) {
    try (Canned server = Canned.with("").on("UID COPY", "TAG " + answer + "\n");
        MailSession session = server.open()) {
      Reply reply = session.copy(List.of(1L), "rate limit alerts").get();

      assertThat(reply.status()).isEqualTo(status);
      assertThat(reply.code()).isEqualTo(code);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          TAG BAD Request is throttled. Suggested Backoff Time: 299961 milliseconds | THROTTLED | 299961 | Backoff
          TAG NO [LIMIT] Rate limit hit, wait 30 seconds   | THROTTLED | 30000 | Rate limit
          TAG NO [THROTTLED] later                         | THROTTLED | 0 | later
          * BYE [OVERQUOTA] Account exceeded command or bandwidth limits. | THROTTLED | 0 | bandwidth
          TAG BAD User is authenticated but not connected. | LOGIN     | 0 | IMAP is switched on
          * BYE Session invalidated - AccessTokenExpired   | LOST      | 0 | AccessTokenExpired
          TAG BAD Not authenticated                        | LOST      | 0 | Not authenticated
          * OK [UIDVALIDITY 8] renumbered                  | LOST      | 0 | renumbered
          Z9 OK whose?                                     | LOST      | 0 | not sent
          * 1 FETCH (BODY[] {2000000000}                   | LOST      | 0 | 32 MiB
          * 1 FETCH (BODY[] {2147483647}                   | LOST      | 0 | 32 MiB
          """)
  void endsTheSession(String answer, Kind kind, long pause, String words) {
    try (Canned server = Canned.with("").on("UID COPY 2", answer + "\n");
        MailSession session = server.open()) {
      Pending<Reply> answered = session.copy(List.of(1L), "A");
      ServerFailure failure = failure(session.copy(List.of(2L), "A")::get);

      assertThat(failure.kind()).isEqualTo(kind);
      assertThat(failure.pause()).isEqualTo(Duration.ofMillis(pause));
      assertThat(failure).hasMessageContainingAll("127.0.0.1", words);
      assertThat(answered.get().ok()).isTrue();
      assertThat(failure(session::list)).isSameAs(failure);
    }
  }

  @Test
  void givesUpOnSilenceAndOnAServerThatStopsReading() {
    try (Canned server =
        Canned.with("").on("LIST", "* LIST (").on("APPEND", "+ go\n" + Canned.DEAF)) {
      assertThat(failure(server.connect("timeout = '1s'").list()::get))
          .hasMessageContainingAll("silent for 1s", "timeout");
      Content large = content("x".repeat(20 << 20));
      assertThat(
              failure(
                  server.connect("timeout = '1s'").append("A", List.of(), RECEIVED, large)::get))
          .hasMessageContaining("silent for 1s");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"TAG NO gone\n", "* OK [UIDVALIDITY 1] ok\nTAG OK [READ-ONLY] shared\n"})
  void movesNothingOutOfAFolderThatDidNotOpenForIt(String answer) {
    try (Canned server = Canned.with("MOVE").on("SELECT \"B\"", answer);
        MailSession session = server.open()) {
      session.open("B");

      assertThat(session.move(List.of(1L), "A").get().ok()).isFalse();
      assertThat(server.heard()).containsExactly("SELECT \"B\"");
    }
  }

  @Test
  void takesNoFolderWithoutAUidValidityForOpen() {
    try (Canned server = Canned.with("").on("SELECT", "TAG OK\n");
        MailSession session = server.connect()) {
      assertThat(session.open("INBOX").get().reply().text()).contains("UIDVALIDITY");
    }
  }

  @Test
  void sendsNoTextThatCouldBecomeACommand() {
    try (Canned server = Canned.with("METADATA");
        MailSession session = server.open()) {
      assertThat(
              List.of(
                  session.store(List.of(1L), true, List.of("a)\r\nZ1 EXPUNGE")),
                  session.create("a\r\nZ1 EXPUNGE"),
                  session.create("long".repeat(2000))))
          .allMatch(reply -> reply.get().status() == Reply.Status.REFUSED_PERMANENTLY);
      assertThat(session.metadata("INBOX", "/a\r\nZ1 EXPUNGE").get()).isEmpty();
      session.fetch(List.of(1L), Set.of("To)]\r\nZ1 EXPUNGE")).get();

      assertThat(server.heard()).singleElement().asString().contains("BODY.PEEK[HEADER]");
    }
  }

  @Test
  void takesNoTextForALiteral() {
    String refusal = "* NO not there: x {5}\nTAG NO not there: x {5}\n";
    try (Canned server = Canned.with("").on("STATUS", refusal);
        MailSession session = server.connect()) {
      assertThat(session.status("x {5}").get().reply().text()).isEqualTo("not there: x {5}");
      assertThat(session.create("x {5}").get().ok()).isTrue();
    }
  }

  @Test
  void spellsAListedNameAsTheServerDoes() {
    String list =
        ("* LIST (\\NonExistent) \"\\\\\" R&D\n* LIST () NIL " + literal(ImapSyntax.octets("Büro")))
            + "\n* LIST broken\n* LIST () \"/\" \"&Jjo-{1}\"\nTAG OK\n";
    try (Canned server = Canned.with("").on("LIST", list);
        MailSession session = server.connect()) {
      FolderTree tree = session.list().get();
      tree.folders().forEach(folder -> session.status(folder.name()).get());

      assertThat(tree.separator()).isEqualTo("\\");
      assertThat(tree.folders().get(0).attributes()).contains("\\noselect");
      assertThat(tree.folders()).extracting(f -> f.name()).containsExactly("R&D", "Büro", "☺{1}");
      assertThat(server.heard().subList(1, 4))
          .extracting(line -> line.split(" ")[1])
          .containsExactly("\"R&D\"", ImapSyntax.octets("\"Büro\""), "\"&Jjo-{1}\"");
    }
  }

  @Test
  void readsAStatusUnderAnotherSpelling() {
    try (Canned server =
            Canned.with("")
                .on("STATUS", "* STATUS INBOX (X (1) UIDNEXT 5 UIDVALIDITY 9)\nTAG OK\n");
        MailSession session = server.connect()) {
      assertThat(session.status("inbox").get())
          .extracting(FolderState::uidValidity, FolderState::uidNext)
          .containsExactly(9L, 5L);
    }
  }

  @Test
  void speaksTheSecondRevisionWhereThereIsNoOther() {
    try (Canned server =
            new Canned("* PREAUTH [CAPABILITY IMAP4rev2] hi\n")
                .on(
                    "UID SEARCH",
                    "* ESEARCH (TAG \"TAG\") UID ALL 2,4:5\nTAG OK\n",
                    "* ESEARCH UID ALL 1:4294967295\nTAG OK\n");
        MailSession session = server.open()) {
      assertThat(session.can(Ability.MOVE)).isTrue();
      assertThat(all(session)).containsExactly(2L, 4L, 5L);
      session.status("R&Ü").get();
      assertThat(server.heard().get(1)).contains(ImapSyntax.octets("\"R&Ü\""));
      assertThat(failure(() -> all(session)).kind()).isEqualTo(Kind.LOST);
    }
  }

  @Test
  void goesOnWhereASearchWasCut() {
    String thousand =
        range(11, 1010).stream().map(String::valueOf).collect(Collectors.joining(" "));
    try (Canned server =
            Canned.with("")
                .on("UID SEARCH UID 1:*", "* SEARCH " + thousand + "\nTAG OK\n")
                .on("UID SEARCH UID 1011:*", "* SEARCH 1011\nTAG OK\n")
                .on("UID SEARCH UID 1:10", "* SEARCH\nTAG OK [MESSAGELIMIT 4 7] some\n")
                .on("UID SEARCH UID 1:6", "* SEARCH 3\n* SEARCH 2 (MODSEQ 5)\nTAG OK\n");
        MailSession session = server.open()) {
      assertThat(all(session)).hasSize(1003).startsWith(2L, 3L, 11L).endsWith(1011L);
    }
  }

  @Test
  void countsNoDownloadThatStopsHalfWay() {
    String first =
        "* 1 FETCH (UID 1 BODY[]<0> " + literal("x".repeat(Download.SLICE)) + ")\nTAG OK\n";
    String nothing = "* 1 FETCH (UID 1 BODY[]<" + (Download.SLICE - 1) + "> \"\")\nTAG OK\n";
    try (Canned server = Canned.with("").on("UID FETCH", first, nothing);
        MailSession session = server.open()) {
      assertThat(download(session, Map.of(1L, 2_000_000L))).isEmpty();
    }
  }

  @Test
  void storesNothingOfAMessageThatEndsEarly() {
    Content shrunk =
        new Content() {
          @Override
          public long size() {
            return 100;
          }

          @Override
          public InputStream open() {
            return InputStream.nullInputStream();
          }
        };
    try (Canned server = Canned.with("LITERAL+");
        MailSession session = server.open()) {
      assertThatThrownBy(session.append("A", List.of(), RECEIVED, shrunk)::get)
          .hasMessageContainingAll("shorter", "original stays");
      assertThat(server.heard()).isEmpty();
    }
  }

  @Test
  void takesExchangesBareCopyUid() {
    try (Canned server =
            Canned.with("MOVE UIDPLUS")
                .on("UID MOVE", "[COPYUID 55 3 6]\n* 3 EXPUNGE\nTAG OK done\n");
        MailSession session = server.open()) {
      assertThat(session.move(List.of(3L), "A").get().placed()).containsExactly(Map.entry(3L, 6L));
    }
  }
}
