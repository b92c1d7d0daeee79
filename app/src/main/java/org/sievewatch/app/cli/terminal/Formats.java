package org.sievewatch.app.cli.terminal;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.sievewatch.agent.model.MessageSnapshot;

/** Numbers, times and names, for people. */
public final class Formats {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm", Locale.ROOT);

  private Formats() {}

  public static String number(long count) {
    return String.format(Locale.ROOT, "%,d", count);
  }

  public static String count(long count, String noun) {
    return number(count) + " " + noun + (count == 1 ? "" : "s");
  }

  public static String time(Instant time, Clock clock) {
    return TIME.format(time.atZone(clock.getZone()));
  }

  /** Such as {@code 2026-03-01 14:30 (5 minutes ago)}. */
  public static String timeAndAge(Instant time, Clock clock) {
    Duration age = Duration.between(time, clock.instant());
    String ago;
    if (age.toDays() >= 2) {
      ago = count(age.toDays(), "day") + " ago";
    } else if (age.toHours() >= 2) {
      ago = count(age.toHours(), "hour") + " ago";
    } else {
      ago = age.toMinutes() >= 1 ? count(age.toMinutes(), "minute") + " ago" : "just now";
    }
    return time(time, clock) + " (" + ago + ")";
  }

  public static String subject(MessageSnapshot message) {
    return message.subject().isBlank() ? "(no subject)" : message.subject();
  }

  /** A script's name, without the folder that it is expected in. */
  public static String file(String file, Path folder) {
    String prefix = folder + folder.getFileSystem().getSeparator();
    return file.startsWith(prefix) ? file.substring(prefix.length()) : file;
  }

  public static String place(String file, int line, Path folder) {
    return file(file, folder) + ":" + line;
  }

  /** A constant as JSON and people spell it. */
  public static String name(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
