package org.sievewatch.config;

import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;

/** One field of a schedule: lists of values, ranges and steps. */
enum CronField {
  SECOND("second", 0, 59),
  MINUTE("minute", 0, 59),
  HOUR("hour", 0, 23),
  DAY("day", 1, 31),
  MONTH("month", 1, 12),
  /** Sunday is 0 and 7. */
  CRON_WEEKDAY("weekday", 0, 7),
  /** Sunday is 1. */
  QUARTZ_WEEKDAY("weekday", 1, 7),
  YEAR("year", 1970, 2099);

  private static final List<String> MONTHS =
      List.of("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC");
  private static final List<String> WEEKDAYS =
      List.of("SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT");

  private final String noun;
  private final int first;
  private final int last;

  CronField(String noun, int first, int last) {
    this.noun = noun;
    this.first = first;
    this.last = last;
  }

  /**
   * The field as a plain list for Quartz, which numbers weekdays in its own way and ignores a step
   * after names.
   */
  String spell(String field) {
    BitSet values = values(field);
    if (values.cardinality() == cycle()) {
      return "*";
    }
    return values.stream()
        .mapToObj(value -> isWeekday() ? WEEKDAYS.get(value - first) : Integer.toString(value))
        .collect(Collectors.joining(","));
  }

  BitSet values(String field) {
    BitSet values = new BitSet();
    for (String item : field.split(",", -1)) {
      String[] stepped = item.split("/", 2);
      int step = stepped.length == 1 ? 1 : number(stepped[1], "step in the " + noun, 1, last);
      int from = first;
      int to = last;
      if (!stepped[0].equals("*")) {
        String[] ends = stepped[0].split("-", 2);
        from = value(ends[0]);
        to = ends.length == 2 ? value(ends[1]) : stepped.length == 2 ? last : from;
      }
      // A range such as 22-6 or FRI-MON goes round the end.
      for (int value = from; value <= (to < from ? to + cycle() : to); value += step) {
        values.set(first + (value - first) % cycle());
      }
    }
    return values;
  }

  private boolean isWeekday() {
    return this == CRON_WEEKDAY || this == QUARTZ_WEEKDAY;
  }

  private int cycle() {
    return isWeekday() ? 7 : last - first + 1;
  }

  private int value(String text) {
    int named = isWeekday() ? WEEKDAYS.indexOf(text) : this == MONTH ? MONTHS.indexOf(text) : -1;
    return named >= 0 ? first + named : number(text, noun, first, last);
  }

  private static int number(String text, String what, int least, int most) {
    int number = text.matches("[0-9]{1,4}") ? Integer.parseInt(text) : -1;
    if (number < least || number > most) {
      throw new IllegalArgumentException(
          "the " + what + " must be from " + least + " to " + most + ", not \"" + text + "\"");
    }
    return number;
  }
}
