package org.sievewatch.agent.filter.execute;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.DailyLimits;
import org.sievewatch.agent.ports.DailyLimits.Share;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.config.Account;

/**
 * The accounts that one account files into. It takes none of their locks, and their faults never
 * end its own pass. Safe for many threads.
 */
public final class OtherAccounts {
  /** Each try with a wrong password may count towards a lockout. */
  private static final Duration AFTER_REFUSED_LOGIN = Duration.ofMinutes(15);

  /**
   * After a try that was slow to fail, the next comes so many times as late, so other mail is not
   * held up.
   */
  private static final int PATIENCE = 5;

  private static final Duration AFTER_REFUSED_GROUP = Duration.ofMinutes(5);

  /** What is needed of another account. */
  public record Access(
      JournalReader journal,
      Supplier<FolderSession<MailSession>> connector,
      Optional<DailyLimits> limits) {}

  private record Outage(Instant until, Note why) {}

  private final String own;
  private final Function<String, Optional<Access>> accounts;
  private final Clock clock;
  private final Map<String, Outage> outages = new ConcurrentHashMap<>();

  /** {@code accounts} knows those that the account named {@code own} may file into. */
  public OtherAccounts(String own, Function<String, Optional<Access>> accounts, Clock clock) {
    this.own = own;
    this.accounts = accounts;
    this.clock = clock;
  }

  /**
   * Logs in, and lets {@code work} use the connection. Tasks that a fault there leaves open wait.
   */
  void visit(String name, List<Task> tasks, Consumer<Visit> work) {
    Optional<Access> access = accounts.apply(name);
    Outage outage = outages.get(name);
    Instant began = clock.instant();
    if (access.isEmpty()) {
      defer(
          tasks,
          Note.Kind.ACCOUNT_TROUBLE.of(
              "add it to `files_into` under [accounts." + own + "] again"));
      return;
    }
    if (outage != null && outage.until().isAfter(began)) {
      defer(tasks, outage.why());
      return;
    }
    FolderSession<MailSession> connection;
    try {
      connection = access.get().connector().get();
    } catch (Failure failure) {
      outages.put(name, new Outage(clock.instant().plus(pause(failure, began)), trouble(failure)));
      defer(tasks, trouble(failure));
      return;
    }
    try {
      work.accept(new Visit(connection, access.get()));
    } catch (Broken broken) {
      if (broken.getCause() == null) {
        outages.put(name, new Outage(clock.instant().plus(AFTER_REFUSED_GROUP), broken.why));
      }
      defer(tasks, broken.why);
    } finally {
      connection.session().close();
    }
  }

  private Duration pause(Failure failure, Instant began) {
    if (failure instanceof ServerFailure server && server.kind() == ServerFailure.Kind.LOGIN) {
      return AFTER_REFUSED_LOGIN;
    }
    Duration asked = failure instanceof ServerFailure server ? server.pause() : Duration.ZERO;
    return asked.plus(Duration.between(began, clock.instant()).multipliedBy(PATIENCE));
  }

  private static Note trouble(Failure failure) {
    return Note.Kind.ACCOUNT_TROUBLE.of(failure.problem().text());
  }

  /** A task that knows why it waits keeps that. */
  private static void defer(List<Task> tasks, Note why) {
    for (Task task : tasks) {
      if (task.step().open() && task.step().note().kind() != Note.Kind.CONNECTION_LOST) {
        task.set(Step.Progress.WAITING, why);
      }
    }
  }

  /** A connection to another account. */
  static final class Visit {
    private final FolderSession<MailSession> connection;
    private final Access access;

    private Visit(FolderSession<MailSession> connection, Access access) {
      this.connection = connection;
      this.access = access;
    }

    JournalReader journal() {
      return access.journal();
    }

    /** Ends the visit if taking so many octets there would pass a daily limit of either account. */
    void requireRoom(Account source, long octets) {
      Share share = Share.NEW_MAIL;
      Optional<String> refusal =
          access
              .limits()
              .flatMap(
                  limits ->
                      limits
                          .refusal(source, octets, 0, share)
                          .or(() -> limits.refusalToStore(connection.account(), octets, share)));
      if (refusal.isPresent()) {
        throw refusing(Note.Kind.ACCOUNT_TROUBLE.of(refusal.get()));
      }
    }

    /** What to throw to end the visit, and to put the next one off. */
    RuntimeException refusing(Note why) {
      return new Broken(why, null);
    }

    /** Whatever fails in here is that account's fault, and ends the visit. */
    void there(Consumer<FolderSession<MailSession>> work) {
      try {
        work.accept(connection);
      } catch (Failure failure) {
        throw new Broken(trouble(failure), failure);
      }
    }
  }

  private static final class Broken extends RuntimeException {
    private final transient Note why;

    Broken(Note why, @Nullable Failure cause) {
      super(cause);
      this.why = why;
    }
  }
}
