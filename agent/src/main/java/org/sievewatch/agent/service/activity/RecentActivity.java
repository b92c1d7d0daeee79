package org.sievewatch.agent.service.activity;

import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Predicate;
import org.sievewatch.agent.service.rules.NamedRule;

/**
 * The filtering of the last {@link #DAYS} days.
 *
 * @param days for every day, how many messages went to each folder
 * @param cut whether there was too much to read, so that the oldest days lack some
 */
public record RecentActivity(
    SortedMap<LocalDate, Map<String, Integer>> days,
    Map<List<DecidingLine>, Tally> decisions,
    boolean cut) {
  public static final int DAYS = 30;

  /** A line as it was when it decided. */
  public record DecidingLine(String file, int line, String source) {}

  /** How often something happened, and when last. */
  public record Tally(int count, Instant last) {
    Tally plus(Tally other) {
      return new Tally(count + other.count, last.isAfter(other.last) ? last : other.last);
    }
  }

  /** A rule is known by the text of its test, since edits move it to other lines. */
  public Optional<Tally> of(Path file, NamedRule rule) {
    return decisions.entrySet().stream()
        .filter(
            decision ->
                took(
                    decision.getKey().stream()
                        .filter(line -> line.file().equals(file.toString()))
                        .toList(),
                    rule))
        .map(Map.Entry::getValue)
        .reduce(Tally::plus);
  }

  private static boolean took(List<DecidingLine> lines, NamedRule rule) {
    String code = rule.code().replace('\t', ' ');
    Predicate<DecidingLine> stillThere =
        line ->
            !line.source().isEmpty()
                && code.contains(line.source().replaceAll("^\\.{3}|\\.{3}$", ""));
    List<DecidingLine> inPlace =
        lines.stream()
            .filter(line -> line.line() >= rule.firstLine() && line.line() <= rule.lastLine())
            .toList();
    // A negated test leaves no line of its own, so such a rule is known only where it stood.
    return lines.stream().anyMatch(stillThere.and(line -> line.source().startsWith("if ")))
        || (inPlace.stream().allMatch(stillThere)
            && inPlace.stream().anyMatch(line -> !line.source().equals("stop;")));
  }
}
