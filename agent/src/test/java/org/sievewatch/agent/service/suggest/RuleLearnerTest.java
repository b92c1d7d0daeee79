package org.sievewatch.agent.service.suggest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

class RuleLearnerTest {
  private static final Instant NOW = Instant.parse("2026-03-01T12:00:00Z");
  private static final String INBOX = FiledMail.UNFILED;

  private final FiledMail mail = new FiledMail();

  /** One message every other day, the last so many days ago. Each # in the header is its number. */
  private void filed(int count, String folder, int daysAgo, String header) {
    for (int i = 0; i < count; i++) {
      Instant arrived = NOW.minus(Duration.ofDays(daysAgo + 2L * i));
      mail.add(folder, message(header.replace("#", "" + i)).header(), arrived, false);
    }
  }

  private static Message message(String header) {
    return Message.of((header.replace("~", "\r\n") + "\r\n\r\n").getBytes(UTF_8));
  }

  private Suggestion suggestion() {
    return SuggestService.suggestion(Accounts.with(""), mail, List.of());
  }

  private List<String> rules() {
    return suggestion().rules().stream().map(rule -> rule.name() + " > " + rule.mailbox()).toList();
  }

  /** Where the suggested script puts a new message. */
  private String files(String header) {
    Compilation compiled = Language.compile("s", suggestion().script().getBytes(UTF_8), null, null);
    assertThat(compiled.diagnostics()).isEmpty();
    Action action =
        compiled
            .program()
            .run(message(header), new Envelope(null, null), Clock::systemUTC)
            .actions()
            .get(0);
    return action instanceof Action.FileInto filing ? filing.destination().name() : INBOX;
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          List-Id: Dev <dev.example.com>                      | List-Id: <webdev.example.com>
          List-Id: dev.example.com                            | List-Id: webdev.example.com
          Mailing-List: list dev@example.com; contact o@x.org | Mailing-List: list webdev@example.com; contact o@x.org
          Mailing-List: contact dev-help@example.com; ezmlm   | Mailing-List: contact webdev-help@example.com; ezmlm
          X-Mailing-List: <dev@example.com> archive/latest/#  | X-Mailing-List: <webdev@example.com> archive/latest/1
          List-Post: <mailto:dev@example.com>                 | List-Post: <mailto:webdev@example.com>
          X-BeenThere: dev@example.com                        | X-BeenThere: webdev@example.com
          To: dev@example.com                                 | To: webdev@example.com
          Subject: Re: [Dev] topic #                          | Subject: [webdev] topic
          """)
  void aListIsKnownByAnyOfItsFieldsAndItsPostersGetNoRule(String field, String other) {
    filed(6, "Dev", 0, "From: busy@example.net~" + field);
    filed(4, "Dev", 1, "From: poster#@example.net~" + field);
    assertThat(rules()).hasSize(1);
    assertThat(files("From: new@example.com~" + field)).isEqualTo("Dev");
    assertThat(files("From: busy@example.net~" + other)).isEqualTo(INBOX);
  }

  @Test
  void listsComeFirstThenRobotsThenPeople() {
    filed(9, "Friends", 0, "From: ann@example.net");
    filed(3, "Bills", 0, "From: no-reply@bank.example");
    filed(
        30,
        "Dev",
        0,
        "From: ann@example.net~List-Id: <dev.example.com>~X-BeenThere: dev@example.com");
    filed(4, "Friends", 0, "From: rare@example.com");
    assertThat(rules())
        .containsExactly(
            "List dev.example.com > Dev",
            "From no-reply@bank.example > Bills",
            "From ann@example.net > Friends");
    assertThat(suggestion().script())
        .containsSubsequence("## Lists", "30 of 30 went here", "## Robots", "## People");
  }

  @Test
  void mailThatStaysCountsAgainstARule() {
    filed(40, "Shop", 0, "From: a@shop.example");
    filed(1, INBOX, 0, "From: a@shop.example");
    filed(10, "Friends", 0, "From: ann@example.net");
    filed(4, INBOX, 5, "From: ann@example.net");
    assertThat(suggestion().rules())
        .singleElement()
        .satisfies(
            rule ->
                assertThat(List.of(rule.mailbox(), rule.support(), rule.against()))
                    .containsExactly("Shop", 40, 1));
  }

  @Test
  void aRecentHabitOutweighsAnOldOne() {
    filed(60, "Old", 30, "From: moved@example.net");
    filed(9, "New", 0, "From: moved@example.net");
    filed(200, "Old", 30, "From: stopped@example.com");
    filed(6, INBOX, 0, "From: stopped@example.com");
    filed(20, "Old", 500, "From: silent@example.com");
    assertThat(rules()).containsExactly("From moved@example.net > New");
    assertThat(suggestion().script()).contains("9 of 69 went here, among them the latest 9");
  }

  @Test
  void aMessageFromTheFutureMakesNoOtherStale() {
    filed(30, "Shop", 0, "From: a@shop.example");
    filed(1, INBOX, -9000, "From: wrong@clock.example");
    assertThat(rules()).containsExactly("From a@shop.example > Shop");
  }

  @Test
  void aDomainHasOneRuleBelowItsExceptions() {
    filed(12, "Shop", 0, "From: order-#@shop.example");
    filed(6, "Shop", 0, "From: news@shop.example");
    filed(6, "Friends", 0, "From: ann@shop.example");
    filed(12, "Family", 0, "From: cousin#@gmail.com");
    assertThat(rules())
        .containsExactly("From ann@shop.example > Friends", "From anyone at shop.example > Shop");
  }

  @Test
  void oneSendersMailIsDividedByTagOrRecipient() {
    filed(5, "One", 0, "From: notifications@forge.example~Subject: [one] issue #");
    filed(5, "Two", 1, "From: notifications@forge.example~Subject: [two] issue #");
    filed(6, "Club", 0, "From: ann@example.net~To: me@example.org, coach@example.net");
    filed(6, INBOX, 1, "From: ann@example.net~To: me@example.org");
    assertThat(files("From: notifications@forge.example~Subject: Re: [two] x")).isEqualTo("Two");
    assertThat(files("From: ann@example.net~Cc: coach@example.net")).isEqualTo("Club");
    assertThat(files("From: ann@example.net~To: me@example.org")).isEqualTo(INBOX);
  }

  @Test
  void theTrialDoesNotLearnFromTheMailThatItFiles() {
    filed(39, "Shop", 30, "From: a@shop.example");
    filed(1, "Shop", 29, "From: a@shop.example");
    filed(3, "Shop", 2, "From: a@shop.example");
    filed(1, INBOX, 1, "From: a@shop.example");
    filed(6, "Friends", 0, "From: ann@example.net");
    assertThat(suggestion().trial()).isEqualTo(new Suggestion.HeldOutTrial(10, 4, 3));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "List-Id: <a\" { discard; } .example.com\">",
        "List-Id: =?utf-8?q?x=0Adiscard;?=",
        "List-Id:",
        "From: \"a\\\" {discard;} \"@example.com",
        "From: nobody",
        "Subject: =?utf-8?q?[x=0Adiscard;]?=",
        "Subject: [a\"b] [${x}]"
      })
  void aSendersTextNeverBecomesScript(String header) {
    filed(9, "A", 0, header);
    assertThat(rules()).isEmpty();
  }
}
