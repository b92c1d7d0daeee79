package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.sievewatch.agent.filter.FilterSession;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.NamedSweep;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Schedule;
import org.sievewatch.config.Settings;
import org.sievewatch.config.Sweep;
import org.sievewatch.config.When;

/**
 * The product as one process with one account, put together as the command line does it. Its
 * connection and caches last until {@link #restart}. It never really waits: the clock moves
 * instead.
 */
public final class TestAgent implements AutoCloseable {
  static final Instant START = Instant.parse("2026-03-02T10:00:00Z");

  static final String EXTENSIONS =
      """
      require ["fileinto", "copy", "imap4flags", "variables", "body", "envelope", "duplicate",
          "reject", "vacation", "enotify", "fcc", "editheader", "extlists", "environment", "mailbox",
          "vnd.dovecot.imapsieve", "vnd.sievewatch.snooze", "vnd.proton.expire", "vnd.sievewatch.account",
          "vnd.dovecot.pipe", "vnd.dovecot.filter", "vnd.dovecot.execute", "vnd.sievewatch.save"];
      """;

  /** The death of the process. Being an error, it passes every handler. */
  static final class Killed extends Error {
    Killed() {
      super("killed", null, false, false);
    }
  }

  /**
   * What a command told the user as problems, and in its line for each message.
   *
   * @param exit -1 if the process died
   */
  record Result(int exit, String told, List<String> logged) {
    boolean killed() {
      return exit < 0;
    }

    boolean unfinished() {
      return killed() || exit == Problem.Severity.DEFERRED.exitCode();
    }

    boolean inDoubt() {
      return exit >= Problem.Severity.FAILED.exitCode()
          && (told.contains("may or may not have left") || told.contains("may have done its work"));
    }
  }

  private static final String CONFIGURATION =
      """
      [accounts.%s]
      address = "me@example.org"
      script = '%s'
      imap = { host = "127.0.0.1", port = %d, security = "none", user = "%s", password = "%s" }
      %s
      [accounts.%1$s.smtp]
      host = "127.0.0.1"
      port = %d
      security = "none"
      %s
      """;

  private final SharedTestState bench;
  private final TestClock clock;
  private final Path script;
  private final int imapPort;
  private final int smtpPort;
  private final String user;
  private final String password;
  private final List<String> logged = new ArrayList<>();
  private final PassListener log =
      new PassListener() {
        @Override
        public void done(Account account, Entry entry) {
          logged.add(Wording.message(entry.message()) + ": " + Wording.result(entry, false));
        }
      };
  private BatchSizes batchSizes = BatchSizes.DEFAULT;
  private String name = "home";
  private String accountSettings = "";
  private String smtpSettings = "";
  private String moreKeys = "";
  private String moreTables = "";
  private Settings settings;
  private FilterSession session;
  private Runnable timePasses = () -> {};
  private volatile FaultyState.Hook hook = FaultyState.Hook.NONE;
  private volatile boolean dead;

  TestAgent(
      SharedTestState bench,
      TestClock clock,
      int imapPort,
      String user,
      String password,
      int smtpPort) {
    this.bench = bench;
    this.clock = clock;
    this.imapPort = imapPort;
    this.smtpPort = smtpPort;
    this.user = user;
    this.password = password;
    script = bench.folder().resolve(user + ".sieve");
  }

  /** The script may use the everyday extensions without requiring them. */
  public void script(String rules) {
    try {
      Files.writeString(script, EXTENSIONS + rules);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Lines of TOML for the account, where SCRIPT stands for its script, and for its SMTP server. */
  void configure(String account, String smtp) {
    accountSettings = account.replace("SCRIPT", "'" + script + "'");
    smtpSettings = smtp;
    settings = null;
    restart();
  }

  public String configuration() {
    return CONFIGURATION.formatted(
            name,
            script,
            imapPort,
            user,
            password,
            moreKeys + "\n" + accountSettings,
            smtpPort,
            smtpSettings)
        + moreTables;
  }

  /** Keys of the account, and whole tables, that outlast {@link #configure}. */
  void addTables(String keys, String tables) {
    moreKeys = keys;
    moreTables = tables;
    configure(accountSettings, smtpSettings);
  }

  void rename(String account) {
    name = account;
    configure(accountSettings, smtpSettings);
  }

  void batchSizes(BatchSizes sizes) {
    batchSizes = sizes;
    restart();
  }

  void hook(FaultyState.Hook next) {
    hook = next;
  }

  void whenTimePasses(Runnable action) {
    timePasses = action;
  }

  Instant now() {
    return clock.instant();
  }

  void pass(Duration time) {
    clock.advance(time);
    if (!time.isZero()) {
      timePasses.run();
    }
  }

  /** Makes the first run, after which mail is new. */
  void start() {
    Result first = run();
    assertThat(first.exit()).as(first.told()).isZero();
    if (settings().accounts().size() > 1) {
      assertThat(runOther().exit()).isZero();
    }
    session.close();
    pass(Duration.ofMinutes(1));
  }

  Result run() {
    return command(() -> session().filterNew(account().mailboxes(), log));
  }

  Result apply(String mailbox) {
    return apply(MailRange.newest(mailbox, 0));
  }

  Result apply(MailRange range) {
    return command(() -> session().apply(List.of(range), script, log));
  }

  Result applyWithPipes(String mailbox) {
    return command(() -> session().apply(List.of(MailRange.newest(mailbox, 0)), script, true, log));
  }

  /** A run of the second account, as another node would make it: nothing interrupts its state. */
  Result runOther() {
    return command(() -> asOther((own, mailboxes) -> own.filterNew(mailboxes, log)));
  }

  Result applyOther(String mailbox) {
    List<MailRange> all = List.of(MailRange.newest(mailbox, 0));
    Path rules = settings().accounts().get(1).script();
    return command(() -> asOther((own, mailboxes) -> own.apply(all, rules, log)));
  }

  /** The look that the second account takes at folders for which it has no connection to idle. */
  PassReport pollOther() {
    return asOther((own, mailboxes) -> own.filterChanged(mailboxes, log));
  }

  private PassReport asOther(BiFunction<FilterSession, List<String>, PassReport> work) {
    Account other = settings().accounts().get(1);
    Wiring wiring =
        new Wiring(
            settings(), bench.state(), new ProcessContext(Map.of(), clock, this::pass, batchSizes));
    try (FilterSession own = wiring.filter(other).newSession()) {
      return work.apply(own, other.mailboxes());
    }
  }

  Result sweep(String mailbox, Duration age) {
    Sweep sweep =
        new Sweep(
            Schedule.parse("@daily"),
            mailbox,
            Optional.of(When.parse(age.toDays() + "d")),
            script,
            account().discard());
    return command(() -> session().sweep(new NamedSweep("sweep", sweep), log));
  }

  /** Takes back the last run that changed something. */
  Result undo() {
    HistoryQuery last = HistoryQuery.ALL.inRun(journal().lastChangingRun().orElseThrow());
    return command(() -> session().undo(last, log));
  }

  /** Takes back what the last such command did, which is several runs if it was interrupted. */
  Result undoLastStep() {
    Entry last =
        journal().find(HistoryQuery.ALL.inRun(journal().lastChangingRun().orElseThrow())).get(0);
    return command(
        () ->
            session().undo(HistoryQuery.ALL.from(last.at().truncatedTo(ChronoUnit.MINUTES)), log));
  }

  Result retry() {
    return command(() -> session().retry(log));
  }

  /** Newest first. */
  List<Entry> history() {
    return journal().find(HistoryQuery.ALL.page(0, 1000));
  }

  boolean hasSendInDoubt() {
    return history().stream()
        .flatMap(entry -> entry.steps().stream())
        .anyMatch(step -> step.progress() == Step.Progress.IN_DOUBT);
  }

  /** The process dies when it next touches the state or waits. For any thread. */
  void kill() {
    dead = true;
  }

  void restart() {
    close();
    session = null;
    dead = false;
  }

  @Override
  public void close() {
    if (session != null) {
      session.close();
    }
  }

  Wiring assemble() {
    State state =
        FaultyState.around(bench.state(), this::checkAlive, (write, done) -> hook.at(write, done));
    Sleeper sleeper =
        time -> {
          checkAlive();
          pass(time);
        };
    return new Wiring(settings(), state, new ProcessContext(Map.of(), clock, sleeper, batchSizes));
  }

  private Result command(Supplier<PassReport> work) {
    logged.clear();
    try {
      PassReport report = work.get();
      checkAlive();
      withoutHook(report::acknowledge);
      String told =
          report.problems().stream().map(Problem::text).collect(Collectors.joining(" | "));
      return new Result(report.severity().exitCode(), told, List.copyOf(logged));
    } catch (Killed killed) {
      return new Result(-1, "", List.copyOf(logged));
    }
  }

  private void withoutHook(Runnable work) {
    FaultyState.Hook armed = hook;
    hook = FaultyState.Hook.NONE;
    work.run();
    hook = armed;
  }

  private void checkAlive() {
    if (dead) {
      throw new Killed();
    }
  }

  private FilterSession session() {
    if (session == null) {
      session = assemble().filter(account()).newSession();
    }
    return session;
  }

  Journal journal() {
    return bench.state().journal(ScriptedImap.HOST, user);
  }

  private Account account() {
    return settings().accounts().get(0);
  }

  private Settings settings() {
    if (settings == null) {
      settings = Configuration.parse(configuration(), bench.folder());
    }
    return settings;
  }
}
