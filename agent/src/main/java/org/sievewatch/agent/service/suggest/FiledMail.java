package org.sievewatch.agent.service.suggest;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.MailDate;

/** What is kept of each message that was read: a few numbers, so that very many fit in memory. */
final class FiledMail {
  /** Once this many traits are known, new ones are ignored, and so get no rule. */
  private static final int MOST_TRAITS = 200_000;

  private static final long FIRST_DAYS = Duration.ofDays(3).toSeconds();

  /** The folder of mail that its owner has not filed. */
  static final String UNFILED = "";

  /** One message. Its traits are numbers that {@link #trait} looks up. */
  static final class Sample {
    final String folder;
    final int[] traits;
    final boolean automatic;

    /** Whether the script files it already. */
    final boolean handled;

    private final long written;
    long time;

    private Sample(
        String folder,
        int[] traits,
        boolean automatic,
        boolean handled,
        long arrived,
        long written) {
      this.folder = folder;
      this.traits = traits;
      this.automatic = automatic;
      this.handled = handled;
      this.time = arrived;
      this.written = written;
    }
  }

  private final Map<Trait, Integer> numbers = new HashMap<>();
  private final List<Trait> traits = new ArrayList<>();
  private final List<Sample> samples = new ArrayList<>();

  void add(String folder, Header header, Instant arrived, boolean handled) {
    HeaderTraits read = HeaderTraits.of(header);
    int[] known =
        read.traits().stream().mapToInt(this::register).filter(number -> number >= 0).toArray();
    long written =
        header
            .first("Date")
            .map(Field::raw)
            .flatMap(MailDate::parse)
            .map(MailDate::epochSecond)
            .orElse(Long.MAX_VALUE);
    samples.add(
        new Sample(folder, known, read.automatic(), handled, arrived.getEpochSecond(), written));
  }

  private int register(Trait trait) {
    int number = number(trait);
    if (number < 0 && traits.size() < MOST_TRAITS) {
      number = traits.size();
      numbers.put(trait, number);
      traits.add(trait);
    }
    return number;
  }

  /** Negative for a trait that no message has. */
  int number(Trait trait) {
    return numbers.getOrDefault(trait, -1);
  }

  Trait trait(int number) {
    return traits.get(number);
  }

  int traitCount() {
    return traits.size();
  }

  void forgetBefore(Instant time) {
    samples.removeIf(sample -> sample.time < time.getEpochSecond());
  }

  /** An account may have begun with a copy of another's mail, which then goes by its Date field. */
  List<Sample> oldestFirst() {
    long start = samples.stream().mapToLong(sample -> sample.time).min().orElse(0);
    for (Sample sample : samples) {
      if (sample.time - start < FIRST_DAYS) {
        sample.time = Math.min(sample.time, sample.written);
      }
    }
    samples.sort(Comparator.comparingLong(sample -> sample.time));
    return samples;
  }
}
