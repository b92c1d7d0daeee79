package org.sievewatch.engine.ext;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Wake;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.testing.Sieve;

class TimersTest {
  private static final String REQUIRE =
      """
      require ["vnd.sievewatch.snooze", "vnd.proton.expire", "vnd.proton.eval", "variables", "imap4flags", "fileinto", \
      "mailbox", "special-use", "mailboxid", "reject", "vacation", "relational", "comparator-i;ascii-numeric", \
      "editheader", "environment", "vnd.dovecot.imapsieve", "vnd.cyrus.log", "vnd.dovecot.debug"];
      """;

  private record Past(
      @Override Clock clock, @Override boolean triggered, @Override Optional<Instant> expiry)
      implements Surroundings {}

  private static final Past EXPIRING =
      new Past(Sieve.EMPTY.clock(), false, Optional.of(Sieve.NOW.plus(Duration.ofHours(50))));
  private static final Past TRIGGERED = new Past(Sieve.EMPTY.clock(), true, Optional.empty());

  private static Outcome run(String script, Surroundings surroundings) {
    return Sieve.run(REQUIRE + script, Sieve.MESSAGE, surroundings);
  }

  private static Outcome run(String script) {
    return run(script, Sieve.EMPTY);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      "12:00:00"                                          | 2026-03-01T12:00:00Z | 2026-03-02T03:00:00Z
      :tzid "UTC" "12:00:00"                              | 2026-03-01T12:00:00Z | 2026-03-02T12:00:00Z
      :tzid "UTC" ["18:00:00", "13:00:01"]                | 2026-03-01T12:00:00Z | 2026-03-01T13:00:01Z
      :tzid "UTC" :weekdays "0" "11:00:00"                | 2026-03-01T12:00:00Z | 2026-03-08T11:00:00Z
      :weekdays ["6", "1"] :tzid "Asia/Tokyo" "05:00:00"  | 2026-03-01T21:00:00Z | 2026-03-06T20:00:00Z
      :tzid "Europe/Berlin" "02:30:00"                    | 2026-03-29T00:00:00Z | 2026-03-29T01:30:00Z
      :tzid "Europe/Berlin" "02:30:00"                    | 2026-10-25T00:00:00Z | 2026-10-25T00:30:00Z
      :tzid "Europe/Berlin" "02:30:00"                    | 2026-10-25T01:00:00Z | 2026-10-26T01:30:00Z
      :for "1w 2d1h30m5s"                                 | 2026-03-01T12:00:00Z | 2026-03-10T13:30:05Z
      """)
  void wakesAtTheFirstTimeAfterNow(String arguments, Instant now, Instant until) {
    Outcome outcome =
        run("snooze " + arguments + ";", () -> Clock.fixed(now, ZoneId.of("Asia/Tokyo")));
    assertThat(outcome.actions())
        .singleElement()
        .extracting(action -> ((Action.Snooze) action).until())
        .isEqualTo(until);
  }

  @Test
  void theLastSnoozeCarriesAllItsArguments() {
    assertThat(
            run("""
        discard; snooze :for "1d"; addflag "now";
        snooze :mailbox "Todo" :create :specialuse "\\\\Flagged" :addflags "a b" :removeflags "\\\\Seen" :for "2h";
        """)
                .actions())
        .containsExactly(
            new Action.Snooze(
                Sieve.NOW.plusSeconds(7200),
                new Wake(
                    new Destination("Todo", "\\Flagged", null, false),
                    true,
                    List.of("a", "b"),
                    List.of("\\Seen")),
                new Flags(List.of("now"), List.of()),
                null));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      snooze;                                                   | lacks its <times>
      snooze "8:00";                                            | is not a time of day
      snooze "24:00:00";                                        | is not a time of day
      snooze :weekdays "7" "08:00:00";                          | is not a weekday
      snooze :tzid "Mars/Olympus" "08:00:00";                   | is not a time zone
      snooze :create "08:00:00";                                | goes only with :mailbox
      snooze :specialuse "\\\\Junk" :mailboxid "a" "08:00:00";  | cannot go with
      snooze :flags "a" "08:00:00";                             | takes no :flags
      snooze :for "1d" "08:00:00";                              | takes the place
      snooze :for "3";                                          | is not a length
      snooze :for "0s";                                         | is not a length
      snooze :for "999999999y";                                 | is not a length
      expire "week" "1";                                        | is no unit
      expire "day" "-1";                                        | is not a whole number
      expire "day" "731";                                       | warning: mail expires after 730 days
      if expiration :is "ge" "day" "1" {}                       | has a match type already
      """)
  void reportsAMistakeWhenItCompiles(String script, String fault) {
    assertThat(Sieve.diagnostics(REQUIRE + script)).singleElement().asString().contains(fault);
  }

  @Test
  void eachArgumentNeedsItsCapability() {
    assertThat(Sieve.diagnostics("require \"vnd.cyrus.snooze\"; snooze \"08:00:00\";")).isEmpty();
    assertThat(Sieve.diagnostics("require \"snooze\"; snooze :for \"1d\";"))
        .singleElement()
        .asString()
        .contains(":for");
    assertThat(Sieve.diagnostics("require \"snooze\"; snooze :addflags \"a\" \"08:00:00\";"))
        .singleElement()
        .asString()
        .contains(":addflags");
  }

  @Test
  void snoozeExcludesReject() {
    assertThat(run("reject \"no\"; snooze :for \"1d\";").error().text())
        .contains("cannot go together");
  }

  @Test
  void theLastExpiryCountsAndLeavesTheImplicitKeep() {
    Action keep = new Action.Keep(Flags.NONE, null);
    assertThat(run("expire \"day\" \"3\"; expire \"Hour\" \"01\";").actions())
        .containsExactly(new Action.Expire(Duration.ofHours(1)), keep);
    assertThat(run("expire \"day\" \"99999999999999999999\";").actions())
        .containsExactly(new Action.Expire(Duration.ofDays(730)), keep);
    assertThat(run("expire \"day\" \"3\"; unexpire;").actions()).containsExactly(keep);
    assertThat(run("unexpire;", EXPIRING).actions()).containsExactly(new Action.Unexpire(), keep);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      if hasexpiration                                                                      | false | true
      unexpire; if hasexpiration                                                            | false | false
      expire "day" "10"; if hasexpiration                                                   | true  | true
      if expiration :comparator "i;ascii-numeric" :value "le" "day" "2"                     | false | true
      expire "day" "10"; if expiration :comparator "i;ascii-numeric" "ge" "hour" "240"      | true  | true
      expire "day" "10"; if expiration "lt" "day" "9"                                       | false | false
      """)
  void testsSeeThisRunsExpiryOrElseAnEarlierOne(String start, boolean fresh, boolean expiring) {
    String script = start + " { log \"yes\"; }";
    assertThat(run(script).logged()).hasSize(fresh ? 1 : 0);
    assertThat(run(script, EXPIRING).logged()).hasSize(expiring ? 1 : 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ${n} * 25 - 1 / 8 + 3   | 178
      (2+3) * -(${n} - 9)     | 10
      10 - 3 - 2              | 5
      -7 / 2                  | -3
      1 / (7 - ${n})          | divides by zero
      2 3                     | an operator is missing
      ${n} +                  | a number is missing
      (1                      | a ) is missing
      9999999999 * 9999999999 | more than 18 digits
      """)
  void computesWithWholeNumbers(String expression, String result) {
    Outcome outcome =
        run("set \"n\" \"7\"; set :eval \"r\" \"" + expression + "\"; debug_log \"${r}\";");
    if (result.contains(" ")) {
      assertThat(outcome.error().text()).contains(result);
    } else {
      assertThat(outcome.logged()).containsExactly(result);
    }
  }

  @Test
  void deepParenthesesAreAnError() {
    assertThat(run("set :eval \"r\" \"" + "(".repeat(50_000) + "\";").error().text())
        .contains("nested");
  }

  @Test
  void aTriggerAnswersNoSenderAndKeepsTheMessageUnedited() {
    assertThat(run("reject \"no\";", TRIGGERED).error().text()).contains("cannot run in a trigger");
    assertThat(run("vacation \"away\";", TRIGGERED).error().text())
        .contains("cannot run in a trigger");
    assertThat(run("addheader \"X-A\" \"b\";", TRIGGERED).actions())
        .containsExactly(new Action.Keep(Flags.NONE, null));
    String location = "if environment :matches \"location\" \"*\" { log \"${1}\"; }";
    assertThat(run(location, TRIGGERED).logged()).containsExactly("MS");
    assertThat(run(location).logged()).containsExactly("MUA");
  }
}
