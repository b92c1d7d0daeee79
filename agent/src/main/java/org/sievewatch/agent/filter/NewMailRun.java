package org.sievewatch.agent.filter;

import static java.util.Objects.requireNonNull;

import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.FolderPattern;
import org.sievewatch.agent.filter.plan.WatchedFolders;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.report.ReportBuilder;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.agent.filter.select.NewMailSelector;
import org.sievewatch.agent.filter.select.PatternMemory;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.RunId;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.config.Account;

/**
 * One run over some of the names in {@code mailboxes}: a pass for each folder that they stand for.
 */
final class NewMailRun {
  private final PassRunner runner;
  private final Account account;
  private final JournalReader journal;
  private final PassListener listener;
  private final RunId run = new RunId(Run.Kind.RUN);
  private final ReportBuilder all;
  private final SteeringRun steering;
  private final PlanSink steeringSink;
  private @Nullable ServerFailure down;
  private boolean settled;

  NewMailRun(PassRunner runner, PassListener listener) {
    this.runner = runner;
    this.account = runner.account();
    this.journal = runner.context().journal();
    this.listener = listener;
    this.all = new ReportBuilder(account.name());
    this.steering = new SteeringRun(runner);
    this.steeringSink = runner.sink(run, listener);
  }

  PassReport everyFolder(List<String> names) {
    steered(() -> names.forEach(name -> filter(name, folder -> true)));
    return end();
  }

  /** Runs the passes between the two halves of a {@link SteeringRun}. */
  private void steered(Runnable passes) {
    steering.learn(steeringSink);
    down = steeringSink.reportBuilder().outage();
    passes.run();
    if (down == null) {
      steering.act(steeringSink);
      steering.recordHealth(steeringSink);
    }
    all.addAll(steeringSink.reportBuilder());
  }

  /**
   * Looks at all the folders with one pipelined STATUS, and makes a pass only where mail has come.
   */
  PassReport changedFolders(List<String> names) {
    PlanSink sink = runner.sink(run, listener);
    Optional<Set<String>> changed = runner.ask(sink, connection -> changed(connection, names));
    if (changed.isPresent()) {
      // Whoever has the first of the account's mailboxes looks at the folders that steer.
      if (!changed.get().isEmpty() || names.contains(account.mailboxes().get(0))) {
        steered(() -> names.forEach(name -> filter(name, changed.get()::contains)));
      } else {
        names.forEach(name -> filter(name, folder -> false));
      }
    } else {
      names.forEach(name -> record(sink, name, null, false));
    }
    all.addAll(sink.reportBuilder());
    return end();
  }

  private PassReport end() {
    PlanSink sink = runner.sink(run, listener);
    runner.reporting(sink, sink::reportUntold);
    all.addAll(sink.reportBuilder());
    return all.report(run.id());
  }

  /**
   * The changed folders by the server's names, and by the configuration's where that names them.
   */
  private Set<String> changed(FolderSession<?> connection, List<String> names) {
    boolean patterns = names.stream().anyMatch(FolderPattern::mayBePattern);
    WatchedFolders watched =
        new WatchedFolders(account, patterns ? connection.currentNames() : connection.names());
    Map<String, Pending<FolderState>> asked = new HashMap<>();
    names.forEach(
        name ->
            watched
                .of(name)
                .forEach(folder -> asked.put(folder, connection.session().status(folder))));
    Set<String> changed = new HashSet<>();
    for (String name : names) {
      for (String folder : watched.of(name)) {
        FolderState now = requireNonNull(asked.get(folder)).get();
        if (journal
            .cursor(folder)
            .filter(
                cursor ->
                    now.reply().ok()
                        && now.uidValidity() == cursor.epoch().uidValidity()
                        && now.uidNext() > 0
                        && now.uidNext() == cursor.uidNext())
            .isEmpty()) {
          changed.add(FolderPattern.isPattern(name, watched.names()) ? folder : name);
        }
      }
    }
    return changed;
  }

  private void filter(String name, Predicate<String> wanted) {
    if (FolderPattern.mayBePattern(name)) {
      filterMatches(name, wanted);
    } else if (wanted.test(name)
        && !knownFolders().map(watched -> watched.isSecondSpelling(name)).orElse(false)) {
      filterFolder(name, false);
    }
  }

  private void filterMatches(String name, Predicate<String> wanted) {
    PlanSink sink = runner.sink(run, listener);
    PatternMemory memory = new PatternMemory(journal, name);
    Optional<WatchedFolders> watched =
        skipped(sink)
            ? Optional.empty()
            : runner.ask(sink, connection -> followRenames(connection, memory, sink));
    down = sink.reportBuilder().outage();
    all.addAll(sink.reportBuilder());
    if (watched.isEmpty()) {
      record(sink, name, null, false);
    } else if (!FolderPattern.isPattern(name, watched.get().names())) {
      if (wanted.test(name)) {
        filterFolder(name, false);
      }
    } else {
      List<String> folders = watched.get().of(name);
      PlanSink own = runner.sink(run, listener);
      runner.reporting(own, () -> filterAll(memory, folders, wanted, own));
      all.addAll(own.reportBuilder());
    }
  }

  private void filterAll(
      PatternMemory memory, List<String> folders, Predicate<String> wanted, PlanSink sink) {
    Optional<List<String>> earlier = memory.folders();
    // A folder is remembered only once it has a cursor, so that a kill cannot make it look like one
    // of the first.
    List<String> remembered = new ArrayList<>(earlier.orElse(folders));
    if (earlier.isEmpty()) {
      sink.setProperty(memory.property(), PatternMemory.value(folders));
    }
    for (String folder : folders) {
      if (wanted.test(folder)) {
        filterFolder(folder, !remembered.contains(folder));
      }
    }
    List<String> now =
        folders.stream()
            .filter(folder -> remembered.contains(folder) || journal.cursor(folder).isPresent())
            .toList();
    if (!now.equals(remembered)) {
      sink.setProperty(memory.property(), PatternMemory.value(now));
    }
    if (wanted.test(memory.pattern())) {
      record(sink, memory.pattern(), null, true);
    }
  }

  /** Lists the folders anew, and lets one that was only renamed go on from its cursor. */
  private WatchedFolders followRenames(
      FolderSession<?> connection, PatternMemory memory, PlanSink sink) {
    FolderNames names = connection.currentNames();
    WatchedFolders watched = new WatchedFolders(account, names);
    List<String> earlier = memory.folders().orElse(List.of());
    if (!earlier.stream().allMatch(names::exists)) {
      for (String folder : watched.of(memory.pattern())) {
        if (!earlier.contains(folder) && journal.cursor(folder).isEmpty()) {
          memory
              .beforeRename(connection.session().status(folder).get(), names)
              .ifPresent(cursor -> sink.commit(cursor.renamed(folder)));
        }
      }
    }
    return watched;
  }

  private void filterFolder(String name, boolean cameLater) {
    PlanSink sink = runner.sink(run, listener);
    Instant began = runner.context().clock().instant();
    Cursor end = null;
    if (!skipped(sink)) {
      NewMailSelector selector =
          new NewMailSelector(
              runner.context(), runner.imap(), sink.reportBuilder(), sink::commit, name, cameLater);
      if (runner.pass(
          sink,
          selector,
          () -> runner.load(ActiveScript.toRun(account), sink),
          account.discard(),
          !settled)) {
        end = selector.finish(began);
      }
      down = sink.reportBuilder().outage();
      settled = true;
    }
    boolean good = end != null && sink.reportBuilder().nothingLeftUndone();
    record(sink, name, end, good);
    knownFolders()
        .ifPresent(
            watched ->
                watched.otherSpellings(name).forEach(other -> record(sink, other, null, good)));
    all.addAll(sink.reportBuilder());
  }

  /**
   * After an outage no further folder is tried; above all, a refused password is not tried again.
   */
  private boolean skipped(PlanSink sink) {
    if (down != null) {
      sink.reportBuilder().failed(down);
    }
    return down != null;
  }

  private void record(PlanSink sink, String name, @Nullable Cursor end, boolean good) {
    if (end != null || good || !runner.imap().stopped()) {
      runner.reporting(sink, () -> sink.passEnded(name, end, good));
    }
  }

  /** Empty where that would take a connection, or where one name leaves nothing to compare. */
  private Optional<WatchedFolders> knownFolders() {
    return account.mailboxes().size() < 2
        ? Optional.empty()
        : runner.imap().knownFolders().map(names -> new WatchedFolders(account, names));
  }
}
