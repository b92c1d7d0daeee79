package org.sievewatch.agent.service.preview;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.runtime.Program;

/** What a script would do to an account's mail, gathered a message at a time. */
public final class Preview {
  /** One message; {@code before} is its result under the script that is compared against. */
  public record Row(
      MessageSnapshot message, PredictedOutcome predicted, @Nullable PredictedOutcome before) {}

  /**
   * A branch of the script, and how many of all the messages took it.
   *
   * @param source the line on which it starts
   */
  public record RuleCount(Place place, String source, int count) {}

  private final String account;
  private final Program program;
  private final @Nullable Program against;
  private final List<Row> rows = new ArrayList<>();
  private final Set<String> mailboxes = new LinkedHashSet<>();
  private final Map<Place, Integer> fired = new HashMap<>();
  private final Map<PredictedOutcome, PredictedOutcome> outcomes = new HashMap<>();
  private int total;

  /** With {@code against}, only the messages whose result differs become rows. */
  public Preview(String account, Program program, @Nullable Program against) {
    this.account = account;
    this.program = program;
    this.against = against;
  }

  /** Returns whether the message became a row. */
  public boolean add(
      MessageSnapshot message, PredictedOutcome predicted, @Nullable PredictedOutcome before) {
    total++;
    mailboxes.add(message.ref().mailbox());
    Set.copyOf(predicted.fired()).forEach(rule -> fired.merge(rule, 1, Integer::sum));
    if (before != null && predicted.sameAs(before)) {
      return false;
    }
    return rows.add(new Row(message, shared(predicted), before));
  }

  /** One instance for all equal outcomes: most messages share theirs with many others. */
  public PredictedOutcome shared(PredictedOutcome predicted) {
    return outcomes.computeIfAbsent(predicted, first -> first);
  }

  public String account() {
    return account;
  }

  /** The main script's name. */
  public String script() {
    return name(program);
  }

  public Optional<String> against() {
    return Optional.ofNullable(against).map(Preview::name);
  }

  private static String name(Program program) {
    return program.sources().keySet().iterator().next();
  }

  Map<String, String> sources() {
    return program.sources();
  }

  /** Those that held any of the messages. */
  public List<String> mailboxes() {
    return List.copyOf(mailboxes);
  }

  /** How many messages were read. */
  public int total() {
    return total;
  }

  /** Newest first. */
  public List<Row> rows() {
    Comparator<MessageSnapshot> age =
        Comparator.comparing(MessageSnapshot::received)
            .thenComparingLong(message -> message.ref().uid());
    rows.sort(Comparator.comparing(Row::message, age.reversed()));
    return Collections.unmodifiableList(rows);
  }

  /** The busiest first. A row stands under each of its destinations. */
  public Map<PredictedOutcome.Destination, List<Row>> byDestination() {
    return grouped(row -> row.predicted().destinations());
  }

  /** The same, under the words for a row's old result and its new one. */
  public Map<List<String>, List<Row>> byChange() {
    return grouped(
        row -> List.of(List.of(requireNonNull(row.before()).words(), row.predicted().words())));
  }

  private <K> Map<K, List<Row>> grouped(Function<Row, List<K>> keys) {
    Map<K, List<Row>> groups = new LinkedHashMap<>();
    for (Row row : rows()) {
      keys.apply(row).forEach(key -> groups.computeIfAbsent(key, k -> new ArrayList<>()).add(row));
    }
    Map<K, List<Row>> sorted = new LinkedHashMap<>();
    groups.entrySet().stream()
        .sorted(Comparator.comparingInt(group -> -group.getValue().size()))
        .forEach(group -> sorted.put(group.getKey(), group.getValue()));
    return sorted;
  }

  /** In script order. */
  public List<RuleCount> rules() {
    Map<String, List<String>> lines = new HashMap<>();
    sources().forEach((file, text) -> lines.put(file, text.lines().toList()));
    List<RuleCount> counts = new ArrayList<>();
    for (Place place : program.rules()) {
      List<String> file = lines.getOrDefault(place.file(), List.of());
      String source = place.line() <= file.size() ? file.get(place.line() - 1).strip() : "";
      counts.add(new RuleCount(place, source, fired.getOrDefault(place, 0)));
    }
    return counts;
  }
}
