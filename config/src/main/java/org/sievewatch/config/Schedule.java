package org.sievewatch.config;

import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The times at which something runs.
 *
 * @param text as the user wrote it
 * @param quartz Quartz cron expressions. It is due whenever any of them is; there are two where
 *     cron names both days of the month and weekdays, and both may be due at once.
 */
public record Schedule(String text, List<String> quartz) {
  private static final Map<String, String> SHORTHANDS =
      Map.of(
          "@hourly", "0 * * * *",
          "@daily", "0 0 * * *",
          "@midnight", "0 0 * * *",
          "@weekly", "0 0 * * 0",
          "@monthly", "0 0 1 * *",
          "@yearly", "0 0 1 1 *",
          "@annually", "0 0 1 1 *");

  public Schedule {
    quartz = List.copyOf(quartz);
  }

  /**
   * Reads five-field cron, or Quartz's six or seven fields. Throws {@link
   * IllegalArgumentException}, with a message for the user.
   */
  public static Schedule parse(String text) {
    String[] fields =
        SHORTHANDS
            .getOrDefault(text.strip(), text.strip())
            .toUpperCase(Locale.ROOT)
            .split("\\s+", -1);
    try {
      return new Schedule(
          text,
          switch (fields.length) {
            case 5 -> fromCron(fields);
            case 6, 7 -> List.of(fromQuartz(fields));
            default ->
                throw new IllegalArgumentException(
                    "it needs five fields (minute, hour, day, month, weekday), such as"
                        + " \"*/15 8-18 * * 1-5\"");
          });
    } catch (IllegalArgumentException wrong) {
      throw new IllegalArgumentException(
          "\"" + text + "\" is not a schedule: " + wrong.getMessage() + ".", wrong);
    }
  }

  private static List<String> fromCron(String[] fields) {
    String time = "0 " + CronField.MINUTE.spell(fields[0]) + " " + CronField.HOUR.spell(fields[1]);
    String days = CronField.DAY.spell(fields[2]);
    String months = CronField.MONTH.spell(fields[3]);
    String weekdays = CronField.CRON_WEEKDAY.spell(fields[4]);
    String byDay = time + " " + days + " " + months + " ?";
    if (fields[4].equals("*")) {
      requireSomeDay(fields[2], fields[3]);
      return List.of(byDay);
    }
    String byWeekday = time + " ? " + months + " " + weekdays;
    if (fields[2].equals("*")) {
      return List.of(byWeekday);
    }
    // crontab(5): with both day fields set, either one is enough.
    return days.equals("*") || weekdays.equals("*")
        ? List.of(time + " * " + months + " ?")
        : hasSomeDay(fields[2], fields[3]) ? List.of(byDay, byWeekday) : List.of(byWeekday);
  }

  private static String fromQuartz(String[] fields) {
    if (fields[3].equals("?") == fields[5].equals("?")) {
      throw new IllegalArgumentException(
          "six fields are Quartz's form (second, minute, hour, day, month, weekday), which wants ?"
              + " for either the day or the weekday");
    }
    String days = fields[3];
    if (!days.matches("\\?|L(-([12]?\\d|30))?W?|([1-9]|[12]\\d|3[01])W")) {
      days = CronField.DAY.spell(days);
      requireSomeDay(fields[3], fields[4]);
    }
    String weekdays = fields[5];
    if (!weekdays.matches("\\?|L|([1-7]|SUN|MON|TUE|WED|THU|FRI|SAT)(L|#[1-5])")) {
      weekdays = CronField.QUARTZ_WEEKDAY.spell(weekdays);
    }
    String expression =
        String.join(
            " ",
            CronField.SECOND.spell(fields[0]),
            CronField.MINUTE.spell(fields[1]),
            CronField.HOUR.spell(fields[2]),
            days,
            CronField.MONTH.spell(fields[4]),
            weekdays);
    return fields.length == 6 ? expression : expression + " " + CronField.YEAR.spell(fields[6]);
  }

  private static void requireSomeDay(String days, String months) {
    if (!hasSomeDay(days, months)) {
      throw new IllegalArgumentException("that month never has that day");
    }
  }

  private static boolean hasSomeDay(String days, String months) {
    int first = CronField.DAY.values(days).nextSetBit(0);
    return CronField.MONTH.values(months).stream()
        .anyMatch(month -> java.time.Month.of(month).maxLength() >= first);
  }
}
