package org.sievewatch.agent.service.suggest;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Where the owner puts some kind of mail.
 *
 * @param support the messages that went there
 * @param against those that went elsewhere, or stayed in the inbox
 * @param latest how many of the newest went there in a row
 * @param weight of the support, where a new message weighs 1
 */
record Habit(String folder, int support, int against, int latest, double weight) {
  /** The share of the weight that one folder needs. */
  static final double CLEAR = 0.9;

  private static final double HALF_LIFE = Duration.ofDays(90).toSeconds();
  private static final long WEEK = Duration.ofDays(7).toSeconds();

  /** So many in a row to another folder put a habit in doubt. */
  private static final int DOUBT = 3;

  /** So many in a row to a folder are a new habit, if there was another before. */
  private static final int CHANGE = 8;

  /** The habit that these messages (oldest first) show, if one folder has this share of them. */
  static Optional<Habit> of(List<FiledMail.Sample> mail, double share) {
    if (mail.isEmpty()) {
      return Optional.empty();
    }
    FiledMail.Sample newest = mail.get(mail.size() - 1);
    Map<String, Double> weights = new TreeMap<>();
    for (FiledMail.Sample sample : mail) {
      weights.merge(
          sample.folder, Math.pow(0.5, (newest.time - sample.time) / HALF_LIFE), Double::sum);
    }
    int run = run(mail);
    List<FiledMail.Sample> before = mail.subList(0, mail.size() - run);
    // Mail of the last few days may be in the inbox only because nobody has filed it yet.
    boolean settled =
        !newest.folder.equals(FiledMail.UNFILED)
            || newest.time - mail.get(before.size()).time > WEEK;
    boolean changed =
        run >= CHANGE
            && !before.isEmpty()
            && newest.time - before.get(before.size() - 1).time > WEEK
            && wasElsewhere(before, newest.folder);
    String folder =
        changed && settled
            ? newest.folder
            : Collections.max(weights.entrySet(), Map.Entry.comparingByValue()).getKey();
    double weight = weights.getOrDefault(folder, 0.0);
    double all = weights.values().stream().mapToDouble(Double::doubleValue).sum();
    boolean current = folder.equals(newest.folder);
    if (folder.equals(FiledMail.UNFILED)
        || (!(changed && settled) && weight < share * all - 1e-9)
        || (!current && settled && run >= DOUBT)) {
      return Optional.empty();
    }
    int support = count(mail, folder);
    return Optional.of(
        new Habit(folder, support, mail.size() - support, current ? run : 0, weight));
  }

  /**
   * People's mail comes in bursts on one topic, so only the end of a clear habit shows a new one.
   */
  private static boolean wasElsewhere(List<FiledMail.Sample> before, String folder) {
    return before.stream()
        .filter(sample -> !sample.folder.equals(folder))
        .collect(Collectors.groupingBy(sample -> sample.folder, Collectors.counting()))
        .values()
        .stream()
        .anyMatch(count -> count >= Math.max(CHANGE, CLEAR * before.size()));
  }

  private static int run(List<FiledMail.Sample> mail) {
    String folder = mail.get(mail.size() - 1).folder;
    int run = 1;
    while (run < mail.size() && mail.get(mail.size() - 1 - run).folder.equals(folder)) {
      run++;
    }
    return run;
  }

  private static int count(List<FiledMail.Sample> mail, String folder) {
    return (int) mail.stream().filter(sample -> sample.folder.equals(folder)).count();
  }

  /** Such as "212 of 214 went here". */
  String words() {
    int all = support + against;
    return support
        + " of "
        + all
        + " went here"
        + (support < CLEAR * all && latest > 1 ? ", among them the latest " + latest : "");
  }
}
