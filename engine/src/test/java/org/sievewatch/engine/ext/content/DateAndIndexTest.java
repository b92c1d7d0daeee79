package org.sievewatch.engine.ext.content;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.message.Mails;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.testing.Sieve;

class DateAndIndexTest {
  private static final String MESSAGE =
      """
      Received: by c; Mon, 26 Feb 2007 15:00:00 +0000
      To: first@example.org, also@example.org
      Cc: third@example.org
      Received: by b (x; y); Mon, 26 Feb 2007 09:00:01 -0500
      To: second@example.org
      Received: by a; Sun, 25 Feb 2007 10:00:00 +0000
      Date: Sun, 1 Jul 2007 00:08:09 +0530
      X-Broken: 32 Jan 2007 00:00:00 +0000

      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      year    | 2007                            | 2007
      MONTH   | 07                              | 06
      day     | 01                              | 30
      date    | 2007-07-01                      | 2007-06-30
      julian  | 54282                           | 54281
      hour    | 00                              | 18
      minute  | 08                              | 38
      second  | 09                              | 09
      time    | 00:08:09                        | 18:38:09
      iso8601 | 2007-07-01T00:08:09+05:30       | 2007-06-30T18:38:09Z
      std11   | Sun, 01 Jul 2007 00:08:09 +0530 | Sat, 30 Jun 2007 18:38:09 +0000
      zone    | +0530                           | +0000
      weekday | 0                               | 6
      """)
  void eachPartIsGivenInTheZoneAskedFor(String part, String original, String utc) {
    String script = "if date %s :matches 'date' '" + part + "' '*' { fileinto '${0}'; }";
    assertThat(Scripts.actions(script.formatted(":originalzone"), MESSAGE))
        .isEqualTo("fileinto " + original);
    assertThat(Scripts.actions(script.formatted(":zone '-0000'"), MESSAGE))
        .isEqualTo("fileinto " + utc);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      date :value 'ge' :originalzone 'date' 'hour' '09'                                   | false
      date :is 'received' 'weekday' '0'                                                   | false
      date :index 1 :last 'received' 'weekday' '0'                                        | true
      date :value 'gt' :index 2 :zone '-0500' 'received' 'iso8601' '2007-02-26T09:00:00-05:00' | true
      date :count 'eq' 'received' 'year' '1'                                              | true
      date :count 'eq' 'x-broken' 'year' '0'                                              | true
      date :matches 'x-none' 'year' '*'                                                   | false
      currentdate :value 'ge' 'date' '2007-06-30'                                         | true
      currentdate :zone '+1330' 'iso8601' '2026-03-02T01:30:00+13:30'                     | true
      currentdate :count 'eq' 'year' '1'                                                  | true
      address :index 1 'to' 'also@example.org'                                            | true
      address :index 2 'to' 'also@example.org'                                            | false
      address :index 3 ['to', 'cc'] 'third@example.org'                                   | true
      header :index 2 :last ['to', 'cc'] 'second@example.org'                             | true
      header :index 3 :contains 'to' ''                                                   | false
      header :index 4G :last :contains 'to' ''                                            | false
      """)
  void testsHold(String test, boolean holds) {
    Scripts.assertTest(test, MESSAGE, holds);
  }

  @Test
  void theLocalZoneHasTheOffsetOfThatDay() {
    Surroundings berlin = () -> Clock.fixed(Sieve.NOW, ZoneId.of("Europe/Berlin"));
    String script = "if allof(date 'date' 'zone' '+0200', currentdate 'zone' '+0100') { discard; }";
    assertThat(Sieve.spell(Scripts.run(script, Mails.of(MESSAGE), berlin))).isEqualTo("discard");
  }

  @Test
  void oneRunSeesOneTime() {
    AtomicLong seconds = new AtomicLong();
    Surroundings ticking =
        () -> Clock.fixed(Sieve.NOW.plusSeconds(seconds.incrementAndGet()), ZoneOffset.UTC);
    String script =
        "if allof(currentdate :matches 'time' '*', currentdate 'time' '${0}') { discard; }";
    assertThat(Sieve.spell(Scripts.run(script, Mails.of(MESSAGE), ticking))).isEqualTo("discard");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      date :zone 'CET' 'date' 'hour' '1'                 | is no time zone
      date :zone '+0100' :originalzone 'date' 'hour' '1' | :originalzone
      currentdate :originalzone 'hour' '1'               | :originalzone
      currentdate 'week' '1'                             | is no date part
      header :last 'to' 'x'                              | :index
      header :index 0 'to' 'x'                           | counted from 1
      """)
  void mistakesAreCompileErrors(String test, String error) {
    Scripts.assertRefused("if " + test + " {}", error);
  }
}
