package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.adapter.imap.Sessions.range;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.MailReader.Criteria;
import org.sievewatch.agent.ports.MailSession;

/** Seeded. For a longer run: {@code -Dfuzz.rounds=500000 -Dfuzz.seed=2}. */
@Timeout(value = 30, unit = TimeUnit.MINUTES, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ParsersFuzzTest {
  private static final int ROUNDS = Integer.getInteger("fuzz.rounds", 3000);
  private static final Capabilities REV1 = new Capabilities(Set.of("IMAP4REV1"));

  private static final List<String> SPLINTERS =
      List.of(
          " ",
          "(",
          ")",
          "[",
          "]",
          "<",
          ">",
          "\"",
          "\\",
          "{",
          "}",
          "{3}\r\n",
          "~{0}\r\n",
          "\r",
          "\n",
          "\0",
          "\u00ff",
          "&",
          "-",
          ":",
          ",",
          "*",
          "0",
          "-1",
          "4294967295",
          "99999999999999999999",
          "NIL",
          "UID ",
          "BODY[",
          "FLAGS ",
          "ALL ");

  private static final List<String> REPLIES =
      List.of(
          "* 1 FETCH (UID 1 FLAGS (\\Seen) INTERNALDATE \" 2-Mar-2026 10:05:07 +0100\" RFC822.SIZE 9"
              + " EMAILID (M1) X-GM-MSGID 7 BODY[HEADER.FIELDS (To)]<0> {5}\r\nTo: a)",
          "* 2 FETCH (BODY[]<0> \"a\\\"b\" UID 2)",
          "* LIST (\\HasChildren \\Trash) \"/\" \"Entw&APw-rfe\"",
          "* NAMESPACE ((\"INBOX.\" \".\")) NIL NIL",
          "* STATUS \"A\" (UIDVALIDITY 3 UIDNEXT 4 MAILBOXID (F1))",
          "* METADATA \"A\" (/private/a {1}\r\nx /private/b NIL)",
          "* SEARCH 1 2 3",
          "* ESEARCH (T \"a\") UID MIN 1 ALL 1:3,7",
          "* OK [COPYUID 9 1:2 12,11] moved",
          "* OK [PERMANENTFLAGS (\\Seen \\*)] kept",
          "* 4 EXISTS",
          "* 1 EXPUNGE",
          "* BAD [ALERT] wait 5 seconds");

  private final Random random = new Random(Long.getLong("fuzz.seed", 1));

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String mangled(String text) {
    StringBuilder result = new StringBuilder(text);
    for (int edits = random.nextInt(5); edits > 0; edits--) {
      int at = random.nextInt(result.length() + 1);
      int length = random.nextInt(10) == 0 ? result.length() : random.nextInt(4);
      result.replace(at, at + length, random.nextBoolean() ? any(SPLINTERS) : "");
    }
    return result.toString();
  }

  private static ReplyTokens tokens(String text) {
    return new ReplyTokens(text.getBytes(ISO_8859_1), 0, text.length());
  }

  @Test
  void noTextMakesAReaderThrowOrStall() {
    for (int i = 0; i < ROUNDS * 5; i++) {
      String text = mangled(any(REPLIES));
      org.assertj.core.api.Assertions.assertThatCode(
              () -> {
                FetchItems.read(tokens(text));
                Capabilities.read(tokens(mangled("MESSAGELIMIT=10 IDLE"))).messageLimit();
                Status.of(false, false, text.substring(Math.min(5, text.length()))).pause();
                Dates.parse(mangled("17-Jul-1996 02:44:25 -0700"));
                Uids.expand(mangled("1:5,9,20:12"), 100);
                FolderEncoding names = new FolderEncoding();
                ImapSyntax.quoted(names.encode(names.decode(mangled("a&APw-b&Jjo-"), REV1), REV1));
              })
          .as(text)
          .doesNotThrowAnyException();
    }
  }

  @Test
  void repliesAreCutAlikeHoweverTheyArrive() throws IOException {
    for (int i = 0; i < ROUNDS / 10; i++) {
      List<String> sent = Stream.generate(() -> any(REPLIES) + "\r\n").limit(20).toList();
      Replies replies =
          new Replies(
              new ByteArrayInputStream(String.join("", sent).getBytes(ISO_8859_1)) {
                @Override
                public int read(byte[] into) {
                  return read(into, 0, 1 + random.nextInt(40));
                }
              });
      for (String reply : sent) {
        assertThat(new String(replies.readResponse().getNewBytes(), ISO_8859_1)).isEqualTo(reply);
      }
    }
  }

  @Test
  void readsDeepNestingInOnePass() {
    assertThat(FetchItems.read(tokens("(".repeat(1_000_000) + " UID 5")).uid).isEqualTo(5);
  }

  @Test
  void aSessionAnswersOrFailsCleanly() {
    int survived = 0;
    for (int i = 0; i < ROUNDS / 30; i++) {
      try (Canned server = Canned.with("NAMESPACE MOVE METADATA OBJECTID");
          MailSession session = server.open()) {
        StringBuilder noise = new StringBuilder();
        for (int line = 0; line < 12; line++) {
          noise.append("* ").append(mangled(any(REPLIES).substring(2)).replace("\r\n", "\n"));
          noise.append('\n');
        }
        // The padding feeds whatever short literal an edit has announced.
        server.on(
            "", noise + "* OK " + "x".repeat(1000) + "\nTAG " + any(List.of("OK", "NO")) + "\n");
        try {
          session.list();
          session.status("A");
          session.metadata("A", "/private/a");
          session.move(range(1, 2), "A");
          assertThat(session.search(2, 5, Criteria.ALL).get()).isSubsetOf(range(2, 5)).isSorted();
          assertThat(Sessions.uids(session.fetch(range(1, 2), null).get())).isSubsetOf(1L, 2L);
          Sessions.download(session, Map.of(2L, 3L));
          session.examine("A").get();
          survived++;
        } catch (ServerFailure failure) {
          assertThat(failure).hasMessageContaining("127.0.0.1");
        }
      }
    }
    assertThat(survived).isPositive();
  }

  @Test
  void setsKeepTheirMembersAndTheirLimits() {
    for (int i = 0; i < ROUNDS / 10; i++) {
      long base = any(List.of(1L, 99_900L, Uids.HIGHEST - 300));
      Uids uids = Uids.of(random.longs(random.nextInt(300), base, base + 301).boxed().toList());
      int room = Uids.LONGEST_RANGE + random.nextInt(200);
      int members = 1 + random.nextInt(100);
      List<Long> read = new ArrayList<>();
      for (Uids part : uids.split(room, members)) {
        assertThat(part.written().length()).isLessThanOrEqualTo(room);
        Arrays.stream(Uids.expand(part.written(), members)).forEach(read::add);
      }
      assertThat(read).isEqualTo(uids);
    }
  }

  @Test
  void datesAgreeWithTheJdk() {
    DateTimeFormatter format = DateTimeFormatter.ofPattern("ppd-MMM-uuuu HH:mm:ss xx", Locale.US);
    for (int i = 0; i < ROUNDS; i++) {
      Instant instant = Instant.ofEpochSecond(random.nextLong(-1L << 31, 1L << 33));
      ZoneOffset zone = ZoneOffset.ofTotalSeconds(900 * random.nextInt(-56, 57));

      assertThat(Dates.parse(format.format(instant.atZone(zone)))).isEqualTo(instant);
      assertThat(Dates.parse(Dates.dayAndTime(instant))).isEqualTo(instant);
    }
  }

  @Test
  void namesSurviveTheWire() {
    List<String> pieces =
        List.of("a", "&", "-", " ", "\"", "\\", "ü", "收", "📬", "~", "\u007f", "\t");
    for (int i = 0; i < ROUNDS; i++) {
      String name = Stream.generate(() -> any(pieces)).limit(6).collect(Collectors.joining());
      String quoted = ImapSyntax.quoted(new FolderEncoding().encode(name, REV1));

      assertThat(ImapSyntax.isPrintable(quoted)).as(quoted).isTrue();
      assertThat(new FolderEncoding().decode(tokens(quoted).word(), REV1)).isEqualTo(name);
    }
  }
}
