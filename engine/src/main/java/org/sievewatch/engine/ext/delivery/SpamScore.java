package org.sievewatch.engine.ext.delivery;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * How near a message came to its scanner's threshold, from 0 to 1. A sender can write these fields
 * too, so only the topmost of each name counts, and of those the worst: a forgery hides nothing.
 */
final class SpamScore {
  private static final List<String> USUAL =
      List.of(
          "x-spam-status",
          "x-spam-flag",
          "x-spam-score",
          "x-spam",
          "x-spamd-result",
          "x-rspamd-score",
          "x-ms-exchange-organization-scl",
          "x-forefront-antispam-report");

  private static final String NUMBER = "([-+]?\\d{1,6}(?:\\.\\d{1,6})?)";
  private static final Pattern VERDICT =
      Pattern.compile("(?:default: *)?(?:(yes|true|spam)|no|false|ham|clean)\\b");
  private static final Pattern SCORE =
      Pattern.compile("(?:^|\\[|(?:score|hits)[=:] ?|^[a-z]{2,5}[ ,(]{1,3})" + NUMBER);
  private static final Pattern THRESHOLD = Pattern.compile("(?:required=|\\d ?/ ?)" + NUMBER);
  private static final Pattern LEVEL = Pattern.compile("(?:^|\\bscl:)(-?\\d)\\b");
  private static final Pattern STARS = Pattern.compile("[*+]*+");

  /** SpamAssassin's default threshold, and the level from which Microsoft says spam. */
  private static final double USUAL_THRESHOLD = 5;

  private static final double NEARLY = 0.99;
  private static final int MAX_LENGTH = 2000;

  /** What one field says; a part that it leaves out is null. */
  private record Reading(
      @Nullable Boolean spam, @Nullable Double score, @Nullable Double threshold) {
    boolean isBare() {
      return spam == null && threshold == null;
    }

    /** rspamd's X-Spam-Status leaves out the threshold that its X-Spamd-Result names. */
    boolean saysLessThan(Reading other) {
      return (isBare() && !other.isBare())
          || (Boolean.FALSE.equals(spam) && threshold == null && other.threshold != null);
    }

    /** Exim writes a bare score in tenths. */
    boolean repeats(Reading other) {
      return saysLessThan(other)
          && score != null
          && other.score != null
          && (Math.abs(score - other.score) < 0.11 || Math.abs(score / 10 - other.score) < 0.11);
    }

    double share() {
      double limit = threshold == null || threshold <= 0 ? USUAL_THRESHOLD : threshold;
      double share = score == null ? 0 : Math.max(0, score / limit);
      return spam == null ? Math.min(share, 1) : spam ? 1 : Math.min(share, NEARLY);
    }
  }

  private SpamScore() {}

  static List<String> headers(Surroundings surroundings) {
    return surroundings
        .spamHeader()
        .map(name -> List.of(name.toLowerCase(Locale.ROOT)))
        .orElse(USUAL);
  }

  /** Empty if none of these fields says anything. */
  static OptionalDouble of(Header header, List<String> names) {
    List<Reading> readings = new ArrayList<>();
    for (String name : names) {
      header.first(name).flatMap(field -> read(name, text(field))).ifPresent(readings::add);
    }
    // A bare score would be held to the usual threshold, where another field names the real one.
    return readings.stream()
        .filter(reading -> readings.stream().noneMatch(reading::repeats))
        .mapToDouble(Reading::share)
        .max();
  }

  /** The start of a field's value, in lower case. */
  static String text(Field field) {
    Octets value = field.decoded();
    return value.slice(0, Math.min(value.length(), MAX_LENGTH)).toLowerAscii().latin1();
  }

  private static Optional<Reading> read(String name, String value) {
    if (name.endsWith("-scl") || name.startsWith("x-forefront-")) {
      // Microsoft's levels up to 1 are clear of spam.
      return Optional.ofNullable(number(LEVEL, value))
          .map(level -> new Reading(null, level - 1, USUAL_THRESHOLD - 1));
    }
    if (STARS.matcher(value).matches()) {
      return Optional.of(new Reading(null, (double) value.length(), null));
    }
    Matcher verdict = VERDICT.matcher(value);
    Boolean spam = verdict.lookingAt() ? verdict.group(1) != null : null;
    Double score = number(SCORE, value);
    return spam == null && score == null
        ? Optional.empty()
        : Optional.of(new Reading(spam, score, number(THRESHOLD, value)));
  }

  private static @Nullable Double number(Pattern pattern, String value) {
    Matcher found = pattern.matcher(value);
    return found.find() ? Double.valueOf(found.group(1)) : null;
  }
}
