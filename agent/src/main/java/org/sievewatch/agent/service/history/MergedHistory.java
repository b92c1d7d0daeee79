package org.sievewatch.agent.service.history;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import org.sievewatch.agent.filter.plan.HistoryFolders;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.config.Account;

/** The entries of several accounts as one list, newest first, read a page at a time. */
public final class MergedHistory {
  private static final int PAGE = 200;

  /** An entry, and whose it is. */
  public record Line(Account account, JournalReader journal, Entry entry) {
    public EntryView view() {
      return EntryView.of(account, entry);
    }
  }

  private final HistoryQuery query;
  private final PriorityQueue<Reader> readers =
      new PriorityQueue<>(Comparator.comparingLong(Reader::nextId).reversed());

  /** The query's limit is the size of each account's first page. */
  public MergedHistory(Map<Account, JournalReader> journals, HistoryQuery query) {
    this.query = query;
    journals.forEach((account, journal) -> offer(new Reader(account, journal)));
  }

  /** Up to so many more lines; fewer only at the end. */
  public List<Line> next(int count) {
    List<Line> lines = new ArrayList<>();
    while (lines.size() < count && !readers.isEmpty()) {
      Reader reader = readers.remove();
      lines.add(new Line(reader.account, reader.journal, reader.page.remove()));
      offer(reader);
    }
    return lines;
  }

  public boolean hasMore() {
    return !readers.isEmpty();
  }

  private void offer(Reader reader) {
    if (reader.fill()) {
      readers.add(reader);
    }
  }

  private final class Reader {
    final Account account;
    final JournalReader journal;
    final Deque<Entry> page = new ArrayDeque<>();
    private final HistoryQuery wanted;
    private long below = query.below();
    private int size = query.limit();
    private boolean ended;

    Reader(Account account, JournalReader journal) {
      this.account = account;
      this.journal = journal;
      this.wanted = HistoryFolders.resolve(query, journal);
    }

    long nextId() {
      return page.element().id();
    }

    boolean fill() {
      if (page.isEmpty() && !ended) {
        page.addAll(journal.find(wanted.page(below, size)));
        // A search that came up short has read the whole history; don't read it twice.
        ended = page.size() < size;
        below = ended ? 0 : page.getLast().id();
        size = PAGE;
      }
      return !page.isEmpty();
    }
  }
}
