package org.sievewatch.agent.pass;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.Cursor;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.ports.Query;
import org.sievewatch.agent.ports.Run;
import org.sievewatch.agent.ports.ServerFailure;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One account's filter. Safe for many threads, each with a {@link Link} of its own.
 *
 * <p>Its passes report a server's, a script's or the journal's fault; they don't throw it.
 */
public final class Filter {
  private static final Logger LOG = LoggerFactory.getLogger(Filter.class);

  private static final Duration BETWEEN_PRUNINGS = Duration.ofHours(1);

  private final Parts parts;
  private volatile Instant pruned = Instant.EPOCH;

  public Filter(Parts parts) {
    this.parts = parts;
  }

  public Account account() {
    return parts.account();
  }

  public Journal journal() {
    return parts.journal();
  }

  /** A connection that is made when a pass first needs it. */
  public Link link() {
    return new Link(parts);
  }

  /**
   * The script's last good version. Throws a {@link Failure} with every fault if there has been
   * none.
   */
  public Program program(Path script) {
    Scripts.Loaded loaded = parts.scripts().load(script, parts.account());
    if (loaded.program() == null) {
      Problem fault = requireNonNull(loaded.fault());
      throw new Failure(fault.severity(), fault.cause(), fault.text(), null);
    }
    return loaded.program();
  }

  /** Filters what has arrived in one watched mailbox. The caller holds the watcher lock. */
  public Report filterNew(Link link, String mailbox, Listener listener) {
    return filterNew(link, List.of(mailbox), listener);
  }

  /** The same for several, as one run. */
  public Report filterNew(Link link, List<String> mailboxes, Listener listener) {
    WritingDesk.RunId run = new WritingDesk.RunId(Run.Kind.RUN);
    Tally all = new Tally(parts.account().name());
    ServerFailure down = null;
    boolean first = true;
    for (String mailbox : mailboxes) {
      Desk desk = desk(link, run, listener);
      Instant began = parts.clock().instant();
      Cursor end = null;
      if (down != null) {
        desk.tally().failed(down); // Above all, a refused password is not tried again.
      } else {
        NewMail scope = new NewMail(parts, link, desk, mailbox);
        end =
            pass(link, desk, scope, parts.account().script(), parts.account().discard(), first)
                ? scope.finish(began)
                : null;
        down = desk.tally().outage();
        first = false;
      }
      if (!parts.readOnly() && (end != null || !link.stopped())) {
        Cursor reached = end;
        guarded(desk.tally(), () -> recordHealth(mailbox, reached, desk.tally().problems()));
      }
      all.addAll(desk.tally());
    }
    return all.report(run.id());
  }

  /**
   * Filters mail that is already there, or with a read-only filter shows what would become of it.
   * Sends nothing.
   */
  public Report apply(Link link, Job job, Listener listener) {
    return apply(link, List.of(job), listener);
  }

  /** The same for several jobs of one kind, as one run. */
  public Report apply(Link link, List<Job> jobs, Listener listener) {
    WritingDesk.RunId run =
        new WritingDesk.RunId(
            jobs.get(0).kind() == Job.Kind.SWEEP ? Run.Kind.SWEEP : Run.Kind.APPLY);
    Desk desk = desk(link, run, listener);
    for (Job job : jobs) {
      if (desk.tally().outage() == null) {
        pass(
            link,
            desk,
            new OldMail(parts, link, desk.tally(), job),
            job.script(),
            job.discard(),
            job.equals(jobs.get(0)));
      }
    }
    return desk.tally().report(run.id());
  }

  /** Takes back the entries that match; the query's paging is ignored. */
  public Report undo(Link link, Query query, Listener listener) {
    WritingDesk.RunId run = new WritingDesk.RunId(Run.Kind.UNDO);
    Desk desk = desk(link, run, listener);
    Undo undo = new Undo(parts, link, desk, query);
    guarded(
        desk.tally(),
        () -> {
          undo.cancelWaiting();
          Retries.persist(parts, link, desk, true, undo::run);
        });
    return desk.tally().report(run.id());
  }

  private Desk desk(Link link, WritingDesk.RunId run, Listener listener) {
    Tally tally = new Tally(parts.account().name());
    return parts.readOnly()
        ? new ShowingDesk(parts, run.kind(), tally, listener)
        : new WritingDesk(parts, link, run, tally, listener);
  }

  /** Returns whether the scope was read to its end. */
  private boolean pass(
      Link link, Desk desk, Scope scope, Path script, Account.Discard discard, boolean settles) {
    AtomicBoolean whole = new AtomicBoolean();
    guarded(
        desk.tally(),
        () -> {
          Program program = program(script);
          Optional.ofNullable(parts.scripts().load(script, parts.account()).fault())
              .ifPresent(desk.tally()::add);
          parts.lists().refresh().forEach(desk.tally()::add);
          Pass pass = new Pass(parts, link, desk, scope, program, discard);
          Retries.persist(parts, link, desk, settles, () -> whole.set(pass.run()));
        });
    return whole.get();
  }

  /**
   * Records, if the journal can take it, that filtering has failed outside a pass, so that {@code
   * status} shows it.
   */
  public void recordFailure(List<String> mailboxes, Problem problem) {
    guarded(
        new Tally(parts.account().name()),
        () -> mailboxes.forEach(mailbox -> recordHealth(mailbox, null, List.of(problem))));
  }

  private void recordHealth(String mailbox, @Nullable Cursor end, List<Problem> problems) {
    Instant now = parts.clock().instant();
    Optional<Problem> worst =
        problems.stream()
            .filter(problem -> problem.severity() != Problem.Severity.NOTICE)
            .max(Comparator.comparing(Problem::severity));
    boolean good =
        end != null
            && worst.filter(problem -> problem.severity() != Problem.Severity.FAILED).isEmpty();
    try (Journal.Writer writer = parts.journal().write()) {
      writer.passed(mailbox, end, now, good, worst.map(Problem::text).orElse(null));
      if (pruned.plus(BETWEEN_PRUNINGS).isBefore(now)) {
        pruned = now;
        writer.prune(now.minus(parts.history()), now);
        WritingDesk.dropPayloads(parts.journal(), writer);
      }
    }
  }

  private void guarded(Tally tally, Runnable work) {
    try {
      work.run();
    } catch (Failure failure) {
      LOG.debug("{}: {}", parts.account().name(), failure.getMessage(), failure);
      tally.failed(failure);
    }
  }
}
