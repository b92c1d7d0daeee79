package org.sievewatch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TimesTest {
  private static final Clock BERLIN =
      Clock.fixed(Instant.parse("2026-03-31T12:00:00Z"), ZoneId.of("Europe/Berlin"));

  @ParameterizedTest
  @CsvSource({
    "30d, 2026-03-01T12:00:00Z",
    "1h 30m, 2026-03-31T10:30:00Z",
    "2026-03-01, 2026-02-28T23:00:00Z",
    "2026-03-30 14:30, 2026-03-30T12:30:00Z",
    "2026-03-01T14:30:05Z, 2026-03-01T14:30:05Z",
    "2026-03-01T14:30-05:00, 2026-03-01T19:30:00Z"
  })
  void readsAMoment(String text, Instant moment) {
    assertThat(When.parse(text).at(BERLIN)).isEqualTo(moment);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "30",
        "d",
        "6M",
        "-1d",
        "1.5h",
        "2026-02-30",
        "01/02/2026",
        "101y",
        "99999999999999999999d"
      })
  void refusesWhatIsNoMoment(String text) {
    assertThatThrownBy(() -> When.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("2026-03-01");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          */15 8-10 * * 1-5     | 0 0,15,30,45 8,9,10 ? * MON,TUE,WED,THU,FRI
          * * * * *             | 0 * * * * ?
          0 3 * * 0             | 0 0 3 ? * SUN
          0 3 * * 5-7           | 0 0 3 ? * SUN,FRI,SAT
          0 3 * * 0-7           | 0 0 3 ? * *
          0 3 * * mon-fri/2     | 0 0 3 ? * MON,WED,FRI
          0 22-1 * dec-jan *    | 0 0 0,1,22,23 * 1,12 ?
          0 3 1 * 1             | 0 0 3 1 * ?; 0 0 3 ? * MON
          0 3 29 2 *            | 0 0 3 29 2 ?
          @weekly               | 0 0 0 ? * SUN
          0/20 * * * * ?        | 0,20,40 * * * * ?
          0 0 3 ? * 2-6         | 0 0 3 ? * MON,TUE,WED,THU,FRI
          0 0 3 ? * 6#3 2030    | 0 0 3 ? * 6#3 2030
          0 0 3 LW * ?          | 0 0 3 LW * ?
          """)
  void translatesAScheduleForQuartz(String text, String quartz) {
    assertThat(Schedule.parse(text).quartz()).containsExactly(quartz.split("; "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          daily          | five fields
          0 24 * * *     | the hour must be from 0 to 23, not "24"
          */0 * * * *    | the step in the minute
          0 3 30 2 *     | that month never has that day
          0 3 * * 8      | the weekday must be from 0 to 7
          0 0 3 ? * 0    | the weekday must be from 1 to 7
          0 0 3 * * *    | wants ?
          """)
  void namesWhatIsWrongWithASchedule(String text, String says) {
    assertThatThrownBy(() -> Schedule.parse(text))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(says);
  }
}
