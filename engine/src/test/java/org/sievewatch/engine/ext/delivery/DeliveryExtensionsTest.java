package org.sievewatch.engine.ext.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.engine.testing.Sieve.NOW;

import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.testing.Sieve;

class DeliveryExtensionsTest {
  private static final String REQUIRE =
      """
      require ["reject", "vacation-seconds", "enotify", "fcc", "duplicate", "extlists", "fileinto", "variables", \
      "spamtestplus", "virustest", "relational", "comparator-i;ascii-numeric", "imap4flags", "mailbox", "special-use", "envelope", "date"];
      """;
  private static final String TO_ME =
      "To: me@example.org\nSubject: lunch?\nMessage-ID: <1@example.com>\n";
  private static final String ANN = "ann@example.com";

  private final Set<String> marked = new HashSet<>();
  private String named;

  private record Members(List<String> members) implements Surroundings.AddressList {
    @Override
    public Optional<String> find(String value) {
      return members.stream().filter(value::equalsIgnoreCase).findFirst();
    }
  }

  private final Surroundings account =
      new Surroundings() {
        @Override
        public Clock clock() {
          return Sieve.EMPTY.clock();
        }

        @Override
        public List<String> addresses() {
          return List.of("me@example.org", "alias@example.org");
        }

        @Override
        public boolean marked(String key) {
          return marked.contains(key);
        }

        @Override
        public Optional<AddressList> list(String name) {
          return Optional.ofNullable(
                  Map.of(
                          "friends", List.of("Ann@example.com", "bob@example.net"),
                          "many", IntStream.range(0, 50).mapToObj(n -> n + "@example.net").toList(),
                          "tag:example.com,2011-01-01:holidays", List.of("2026-03-01"))
                      .get(name))
              .map(Members::new);
        }

        @Override
        public Optional<String> spamHeader() {
          return Optional.ofNullable(named);
        }

        @Override
        public Optional<String> virusHeader() {
          return spamHeader();
        }
      };

  /** Runs on only the fields that the program declares, as the agent does, and keeps the marks. */
  private Outcome run(String script, String header, String sender) {
    Program program = Sieve.program(REQUIRE + script);
    String fetched =
        header
            .replace("\\n", "\n")
            .lines()
            .filter(
                line ->
                    program
                        .headers(account)
                        .map(names -> names.contains(line.split(":")[0].toLowerCase(Locale.ROOT)))
                        .orElse(true))
            .collect(Collectors.joining("\n", "X: y\n", "\n"));
    Outcome outcome =
        program.run(
            Message.of(fetched.getBytes(UTF_8)),
            new Envelope(sender, "final@example.org"),
            account);
    outcome.marks().forEach(mark -> marked.add(mark.key()));
    if (outcome.actions().get(0) instanceof Action.Vacation reply) {
      marked.add(reply.mark().key());
    }
    return outcome;
  }

  private String decide(String script, String header) {
    return Sieve.spell(run(script, header, ANN));
  }

  private Action first(String script) {
    return run(script, TO_ME, ANN).actions().get(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          reject "no";                                               | reject
          reject "no"; discard;                                      | reject
          reject "no"; notify "mailto:a@example.net";                | reject; notify
          vacation "x"; discard;                                     | vacation; discard
          vacation "x"; redirect "a@example.net";                    | vacation; redirect a@example.net
          notify "mailto:a@example.net"; notify :message "2" "mailto:A@example.net"; | notify; keep
          notify "mailto:a@example.net"; notify "mailto:a@example.net,b@example.net"; | notify; notify; keep
          if valid_notify_method ["mailto:", "mailto:a@example.net?cc=b@example.net"] { discard; } | discard
          if valid_notify_method ["mailto:", "http://gw.example.net/notify?test"] { discard; } | keep
          if notify_method_capability "mailto:a@example.net" "Online" "maybe" { discard; } | discard
          if notify_method_capability "mailto:" "FCC" "yes" { discard; } | discard
          if notify_method_capability "xmpp:" "fcc" "yes" { discard; } | keep
          if notify_method_capability "mailto:a@example.net" "other" "maybe" { discard; } | keep
          if notify_method_capability :count "eq" "xmpp:a@example.net" "online" ["0", "1"] { discard; } | keep
          set :encodeurl "b" "Safe body&evil=é~"; fileinto "${b}";   | fileinto Safe%20body%26evil%3D%C3%A9~
          if envelope :list "from" ":addrbook:friends" { fileinto "${0}"; } | fileinto Ann@example.com
          if string :list "B <bob@example.net>" "URN:ietf:params:sieve:addrbook:fri%65nds" { discard; } | discard
          if string :list "bob@example.net <e@example.net>" ":addrbook:friends" { discard; } | keep
          if address :list "to" [":AddrBook:%44%65%66ault", ":addrbook:friends"] { discard; } | keep
          if currentdate :list "date" "tag:example.com,2011-01-01:holidays" { discard; } | discard
          if valid_ext_list [":addrbook:default", ":addrbook:friends"] { discard; } | discard
          if anyof (valid_ext_list ":addrbook:absent", valid_ext_list "no uri") { discard; } | keep
          redirect :list ":addrbook:friends";                        | redirect Ann@example.com; redirect bob@example.net
          redirect :list ":addrbook:default";                        | keep
          if spamtest :count "eq" "0" { discard; }                   | discard
          if virustest :count "eq" "0" { discard; }                  | discard
          """)
  void decides(String script, String actions) {
    assertThat(decide(script, TO_ME)).isEqualTo(actions);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          reject;                                               | needs a reason
          vacation :days 1 :seconds 1 "x";                      | :seconds
          vacation :from "nobody" "x";                          | not an address
          vacation :mime "I am away";                           | MIME header
          vacation :mime "Content-Description: é";              | ASCII
          vacation :flags "a" "x";                              | needs :fcc
          vacation :fcc "" "x";                                 | folder
          notify "a@example.net";                               | mailto:
          notify "mailto:a@example.net?subject=a b";            | %20
          notify "mailto:a@example.net?subject=%2";             | %25
          notify "mailto:a@example.net?body=a&BODY=b";          | twice
          notify "mailto:a%0D%0Ab@example.net";                 | not an address
          notify "mailto:a@example.net?x%0Ay=1";                | name=value
          notify :importance "4" "mailto:a@example.net";        | no importance
          notify :options "=x" "mailto:a@example.net";          | no option
          notify :from "" "mailto:a@example.net";               | not an address
          if duplicate :header "a" :uniqueid "b" {}             | :uniqueid
          if header :list :comparator "i;octet" "a" ":addrbook:x" {} | no comparator
          if header :list "a" "friends" {}                      | :addrbook:NAME
          if hasflag :list ":addrbook:x" {}                     | :list
          """)
  void doesNotCompile(String script, String text) {
    assertThat(Sieve.compile(REQUIRE + script).program()).isNull();
    assertThat(Sieve.diagnostics(REQUIRE + script))
        .singleElement()
        .asString()
        .startsWith("2:")
        .contains(text);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          reject "a"; reject "b";                               | already
          keep; reject "a";                                     | cannot go together
          reject "a"; fileinto "b";                             | cannot go together
          reject "a"; redirect "a@example.net";                 | cannot go together
          vacation "a"; reject "b";                             | cannot go together
          vacation "a"; vacation "a";                           | already
          notify "tel:+14085551212";                            | only notification method
          set "a" "9"; notify :importance "${a}" "mailto:";     | no importance
          if envelope :list "to" ":addrbook:absent" {}          | no list "absent"
          redirect :list ":addrbook:many";                      | more than
          redirect :list "tag:example.com,2011-01-01:holidays"; | not an address
          """)
  void failsWhenItRunsEvenForTheNullSender(String script, String text) {
    assertThat(Sieve.spell(run(script, TO_ME, ""))).startsWith("error in line 2").contains(text);
  }

  @Test
  void vacationTakesAllItsArguments() {
    var reply =
        (Action.Vacation)
            first(
                """
            vacation :days 23 :subject "Gone fishing" :from "Me <m@example.org>" :handle "h"
              :fcc "Out" :create :specialuse "\\\\Sent" :flags "\\\\Seen" :mime "Content-Type: text/plain\n\nAway";""");
    assertThat(reply)
        .isEqualTo(
            new Action.Vacation(
                ANN,
                "Gone fishing",
                "Me <m@example.org>",
                "Content-Type: text/plain\r\n\r\nAway",
                true,
                // Stored state depends on this key: the first half of the SHA-256 of
                // "1:h15:ann@example.com".
                new Mark(
                    "vacation:2af5833da9b96077df545fdd7f88c99e", NOW.plus(Duration.ofDays(23))),
                new Action.Fcc(new Destination("Out", "\\Sent", null, false), List.of("\\Seen"))));
  }

  @ParameterizedTest
  @CsvSource({
    "'', P7D",
    ":days 0, P1D",
    ":days 2G, P3650D",
    ":seconds 1800, PT30M",
    ":seconds 0, PT0S"
  })
  void vacationWaits(String tag, Duration period) {
    var reply = (Action.Vacation) first("vacation " + tag + " \"x\";");
    assertThat(reply.mark().expires()).isEqualTo(NOW.plus(period));
    assertThat(reply.subject()).isEqualTo("Auto: lunch?");
    assertThat(first("vacation " + tag + " \"x\";") instanceof Action.Vacation)
        .isEqualTo(period.isZero());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          vacation "x";                              | vacation "y";                              | vacation; keep
          vacation :subject "x" "";                  | vacation "x";                              | vacation; keep
          vacation :handle "ran-away" "x";           | vacation :handle "ran-away" "y";           | keep
          set "a" "1"; vacation :subject "${a}" "x"; | set "a" "2"; vacation :subject "${a}" "x"; | keep
          """)
  void vacationTracksEachResponseAsItIsWritten(String one, String other, String actions) {
    assertThat(decide(one, TO_ME)).isEqualTo("vacation; keep");
    assertThat(Sieve.spell(run(other, TO_ME, "ANN@example.com"))).isEqualTo(actions);
    assertThat(Sieve.spell(run(other, TO_ME, "bob@example.net"))).isEqualTo("vacation; keep");
  }

  @ParameterizedTest
  @org.junit.jupiter.params.provider.NullAndEmptySource
  @ValueSource(
      strings = {
        "MAILER-DAEMON@example.com",
        "dev-request@example.com",
        "owner-dev@example.com",
        "listserv@example.com",
        "dev-bounces+me@example.com",
        "no-reply@example.com",
        "alias@example.org",
        "no address"
      })
  void vacationNeverAnswersThisSender(String sender) {
    Outcome outcome = run("vacation \"x\";", TO_ME, sender);
    assertThat(Sieve.spell(outcome)).isEqualTo("keep");
    assertThat(outcome.logged()).singleElement().asString().contains("no reply");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "List-Id: <a>",
        "List-Unsubscribe: <a>",
        "List-Post: NO",
        "Auto-Submitted: auto-replied",
        "Auto-Submitted: no\nAuto-Submitted: x",
        "Precedence: Bulk",
        "X-Auto-Response-Suppress: DR, OOF",
        "Content-Type: multipart/report; x=y",
        "X-Spam-Flag: YES"
      })
  void vacationNeverAnswersThisMessage(String field) {
    assertThat(decide("vacation \"x\";", TO_ME + field)).isEqualTo("keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          To: other@example.org                                    | keep
          To: "me@example.org" <other@example.org>                 | keep
          Cc: G: x@example.net, ALIAS@example.org;                 | vacation; keep
          Resent-Bcc: final@example.org                            | vacation; keep
          To: tjs@example.edu                                      | vacation; keep
          To: me+shop@example.org\\nAuto-Submitted: No (a person)  | vacation; keep
          """)
  void vacationAnswersOnlyPersonalMail(String header, String actions) {
    assertThat(decide("vacation :addresses [\"tjs@example.edu\"] \"x\";", header))
        .isEqualTo(actions);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          deleteheader "List-Id"; vacation "x";                          | List-Id: <a>      | true
          addheader "Precedence" "bulk"; vacation "x";                   | X: y              | false
          deleteheader "Auto-Submitted"; vacation "x";                   | Auto-Submitted: x | false
          deleteheader "Auto-Submitted"; notify "mailto:a@example.net";  | Auto-Submitted: x | false
          """)
  void sendingLooksAtTheHeaderAsEdited(String script, String field, boolean sends) {
    Outcome outcome = run("require \"editheader\"; " + script, TO_ME + field, ANN);
    assertThat(outcome.error()).isNull();
    assertThat(outcome.actions().get(0) instanceof Action.Sending).isEqualTo(sends);
  }

  @Test
  void notifyServesTheNullSenderButNoAutomaticMail() {
    String script =
        "notify :importance \"1\" :from \"m@example.org\" :options \"a=b\" :message \"Look\" :fcc \"Out\" \"mailto:alm@example.com\";";
    assertThat(run(script, TO_ME, "").actions().get(0))
        .isEqualTo(
            new Action.Notify(
                "mailto:alm@example.com",
                "m@example.org",
                1,
                "Look",
                new Action.Fcc(Destination.named("Out"), List.of())));
    assertThat(decide(script, "Auto-Submitted: auto-notified")).isEqualTo("keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ''                             | discard
          :header "MESSAGE-ID"           | discard
          :uniqueid "<1@example.com>"    | discard
          :uniqueid "<1@EXAMPLE.com>"    | keep
          :handle ""                     | keep
          :seconds 0                     | keep
          :header "no name"              | keep
          """)
  void duplicateTracksAnIdWhateverItsSource(String tags, String second) {
    assertThat(
            decide(
                "if anyof (duplicate, duplicate) { discard; }",
                TO_ME + "Message-ID: <2@example.com>"))
        .isEqualTo("keep");
    assertThat(decide("if duplicate " + tags + " { discard; }", TO_ME)).isEqualTo(second);
  }

  @Test
  void duplicateMarksOnlyAnIdAndOnlyOnSuccess() {
    for (String header : List.of("", "Message-ID: ", "Message-ID: <>")) {
      assertThat(run("if duplicate {}", header, ANN).marks()).isEmpty();
    }
    assertThat(run("if duplicate {} keep; reject \"x\";", TO_ME, ANN).marks()).isEmpty();
    Mark mark = run("if duplicate {}", TO_ME, ANN).marks().get(0);
    assertThat(mark.expires()).isEqualTo(NOW.plus(Duration.ofDays(7)));
    Outcome again = run("if duplicate {}", TO_ME, ANN);
    assertThat(again.marks()).isEmpty();
    assertThat(again.duplicateOf()).containsExactly(mark.key());
    assertThat(run("if duplicate :last :seconds 60 {}", TO_ME, ANN).marks())
        .containsExactly(new Mark(mark.key(), NOW.plusSeconds(60)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
                  | Subject: none                                                   | 0 0 0
                  | X-Spam-Status: No, score=-1.9 required=5.0 tests=BAYES_00       | 1 0 0
                  | X-Spam-Status: No, hits=2.9 required=10.0                       | 3 29 0
                  | X-Spam-Status: Yes, score=7.1 required=5.0                      | 10 100 0
                  | X-Spam-Status: No, score=6 required=12\\nX-Spam-Score: 6.02     | 5 50 0
                  | X-Spam-Status: No, score=2.5\\nX-Spam-Score: 25                 | 5 50 0
                  | X-Spam-Status: Yes, score=9\\nX-Spam-Status: No, score=-9       | 10 100 0
                  | X-Spam-Status: No, score=0\\nX-Spam-Status: Yes, score=9        | 1 0 0
                  | X-Spam-Status: No, score=0 required=999\\nX-Spam-Score: 9.0     | 10 100 0
                  | X-Spamd-Result: default: False [3.00 / 15.00]; A(0.1)[]         | 2 20 0
                  | X-Spamd-Result: default: False [6.00 / 15.00]\\nX-Spam-Status: No, score=6.00 | 4 40 0
                  | X-Spam: Yes\\nX-Virus: Eicar-Signature                          | 10 100 5
                  | X-MS-Exchange-Organization-SCL: -1                              | 1 0 0
                  | X-Forefront-Antispam-Report: CIP:192.0.2.1;SCL:1;CAT:NONE;      | 1 0 1
                  | X-Forefront-Antispam-Report: SCL:5;CAT:MALW;                    | 10 100 5
                  | X-Virus-Scanned: amavis\\nX-Amavis-Alert: BANNED, message has   | 0 0 4
                  | X-Virus-Status: Infected (Eicar)\\nX-Virus-Status: Clean        | 0 0 5
                  | X-Virus-Status: Clean\\nX-Virus: Scanned by x.y                 | 0 0 1
          X-Mine  | X-Mine: ***\\nX-Spam-Flag: YES\\nX-Virus-Status: Infected       | 6 60 0
          X-Mine  | X-Mine: 4 / 8                                                   | 5 50 4
          """)
  void scannersHeadersGiveSpamtestPercentAndVirustest(String header, String fields, String values) {
    named = header;
    String script =
        """
        if spamtest :matches "*" { set "s" "${0}"; }
        if spamtest :percent :matches "*" { set "p" "${0}"; }
        if virustest :matches "*" { fileinto "${s} ${p} ${0}"; }
        """;
    assertThat(decide(script, fields)).isEqualTo("fileinto " + values);
  }
}
