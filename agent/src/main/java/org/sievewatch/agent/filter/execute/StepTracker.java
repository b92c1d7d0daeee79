package org.sievewatch.agent.filter.execute;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.engine.action.Mark;

/** The entries being worked on, and what has yet to be written of them. */
final class StepTracker {
  /** One step of one entry, always as it stands now. */
  final class Task {
    private final int entry;
    private final int index;
    private boolean suspect;
    private boolean taken;

    private Task(int entry, int index, boolean suspect) {
      this.entry = entry;
      this.index = index;
      this.suspect = suspect;
    }

    Entry entry() {
      return entries.get(entry);
    }

    Step step() {
      return entry().steps().get(index);
    }

    Operation operation() {
      return step().operation();
    }

    /**
     * Whether the server may have changed since it was planned, by an earlier try or by the user.
     */
    boolean suspect() {
      return suspect;
    }

    void set(Step step) {
      update(entry().withStep(index, step));
    }

    void set(Step.Progress progress, Note note) {
      set(step().with(progress, note));
    }

    void done() {
      set(Step.Progress.DONE, Note.NONE);
    }

    void vanished() {
      set(Step.Progress.SKIPPED, Note.Kind.VANISHED.of());
    }

    void refused(Reply reply) {
      set(
          reply.status() == Reply.Status.REFUSED_PERMANENTLY
              ? Step.Progress.FAILED
              : Step.Progress.WAITING,
          said(reply));
    }

    void recheck(boolean wanted) {
      update(entry().with(Entry.FollowUp.RECHECK, wanted));
    }

    private void update(Entry updated) {
      entries.set(entry, updated);
      unwritten.set(entry);
    }
  }

  private final List<Entry> entries;
  private final List<Task> tasks = new ArrayList<>();
  private final List<Task> attempted = new ArrayList<>();
  private final BitSet unwritten = new BitSet();
  private final List<Entry> given;
  private final boolean fresh;
  private final List<Mark> marks = new ArrayList<>();
  private final Journal.Writer writer;

  /** {@code fresh} entries were planned on this connection just now. */
  StepTracker(List<Entry> given, boolean fresh, Journal.Writer writer) {
    this.entries = new ArrayList<>(given);
    this.given = given;
    this.fresh = fresh;
    this.writer = writer;
    for (int entry = 0; entry < given.size(); entry++) {
      List<Step> steps = given.get(entry).steps();

      for (int index = 0; index < steps.size(); index++) {
        Step step = steps.get(index);
        Task task = new Task(entry, index, !fresh || step.progress() == Step.Progress.WAITING);
        tasks.add(task);
        if (fresh && !step.open()) {
          attempted.add(task);
        }
      }
    }
  }

  static Note said(Reply reply) {
    boolean bare = reply.code().isEmpty() || reply.text().contains(reply.code());
    return Note.Kind.SERVER_SAID.of((bare ? "" : "[" + reply.code() + "] ") + reply.text());
  }

  /** Groups in the order given. */
  static <K, T> Map<K, List<T>> group(Collection<T> items, Function<T, K> key) {
    Map<K, List<T>> groups = new LinkedHashMap<>();
    for (T item : items) {
      groups.computeIfAbsent(key.apply(item), unused -> new ArrayList<>()).add(item);
    }
    return groups;
  }

  List<Task> tasks() {
    return tasks;
  }

  /** The open tasks that qualify and have not had their turn; each is handed out once. */
  List<Task> take(Predicate<Task> qualifies) {
    List<Task> taken = new ArrayList<>();
    for (Task task : tasks) {
      if (!task.taken && task.step().open() && qualifies.test(task)) {
        task.taken = true;
        taken.add(task);
      }
    }
    attempted.addAll(taken);
    return taken;
  }

  /** The tasks that have had their turn. */
  List<Task> attempted() {
    return attempted;
  }

  /** The entries that are new, or have a step that has come further. */
  List<Entry> advanced() {
    if (fresh) {
      return entries;
    }
    return IntStream.range(0, entries.size())
        .filter(entry -> !progress(entries.get(entry)).equals(progress(given.get(entry))))
        .mapToObj(entries::get)
        .toList();
  }

  private static List<Step.Progress> progress(Entry entry) {
    return entry.steps().stream().map(Step::progress).toList();
  }

  void mark(Mark mark) {
    marks.add(mark);
  }

  /** Makes every change so far durable. */
  void write() {
    if (!unwritten.isEmpty() || !marks.isEmpty()) {
      writer.record(unwritten.stream().mapToObj(entries::get).toList(), List.copyOf(marks));
      unwritten.clear();
      marks.clear();
    }
  }

  /**
   * Comes before every change on a server: the lock is still ours, and the journal says that these
   * may happen.
   */
  void announce(List<Task> next) {
    for (Task task : next) {
      // Writing a suspect step even if it is unchanged proves that the journal can take its result.
      if (task.suspect || task.step().progress() == Step.Progress.WAITING) {
        task.set(Step.Progress.PLANNED, Note.NONE);
      }
    }
    write();
    writer.confirm();
  }
}
