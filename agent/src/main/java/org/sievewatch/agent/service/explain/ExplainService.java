package org.sievewatch.agent.service.explain;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.service.history.MergedHistory;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;

/** Where a message went, and which lines decided it. It reads the state alone. */
public record ExplainService(ReadOnlyWiring wiring) {
  private static final int FIRST_PAGE = 40;

  /**
   * The messages that match, newest first.
   *
   * @param more whether older ones match too
   */
  public record Explanation(List<MessageTrace> messages, boolean more) {}

  /** The words of a query, without the quotes and brackets that come with a pasted address. */
  public static List<String> words(String query) {
    return Stream.of(query.split("[\\s<>\"]+")).filter(word -> !word.isEmpty()).toList();
  }

  /** At most {@code limit} messages, by the query's words and ids. */
  public Explanation explain(HistoryQuery query, long limit) {
    // A Message-ID is random text and may hold a short word by chance, so it is tried last.
    boolean byId =
        !query.entries().isEmpty() || query.words().stream().anyMatch(word -> word.contains("@"));
    AtomicBoolean passedOver = new AtomicBoolean();
    Explanation found =
        find(
            query,
            limit,
            message -> {
              boolean wanted = byId || says(message, query.words());
              passedOver.compareAndSet(false, !wanted);
              return wanted;
            });
    return found.messages().isEmpty() && passedOver.get()
        ? find(query, limit, message -> true)
        : found;
  }

  private Explanation find(HistoryQuery query, long limit, Predicate<MessageSnapshot> wanted) {
    MergedHistory history = new MergedHistory(wiring.distinctJournals(), query.page(0, FIRST_PAGE));
    Set<Long> traced = new HashSet<>();
    List<MessageTrace> messages = new ArrayList<>();
    while (history.hasMore()) {
      MergedHistory.Line line = history.next(1).get(0);
      if (wanted.test(line.entry().message()) && !traced.contains(line.entry().id())) {
        if (messages.size() == limit) {
          return new Explanation(messages, true);
        }
        MessageTrace trace = MessageTrace.of(line);
        trace.entries().forEach(each -> traced.add(each.view().entry().id()));
        messages.add(trace);
      }
    }
    return new Explanation(messages, false);
  }

  private static boolean says(MessageSnapshot message, List<String> words) {
    String text = folded(message.subject() + "\n" + message.from());
    return words.stream().allMatch(word -> text.contains(folded(word)));
  }

  private static String folded(String text) {
    return Normalizer.normalize(text, Normalizer.Form.NFKC)
        .toLowerCase(Locale.ROOT)
        .toUpperCase(Locale.ROOT);
  }
}
