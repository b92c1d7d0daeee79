package org.sievewatch.agent.filter;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.sievewatch.agent.filter.decide.ScriptSupport;
import org.sievewatch.agent.filter.lists.LearnedLists;
import org.sievewatch.agent.filter.pass.Pass;
import org.sievewatch.agent.filter.pass.ReconnectLoop;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.agent.filter.scripts.ConfiguredNames;
import org.sievewatch.agent.filter.scripts.ScriptCache;
import org.sievewatch.agent.filter.scripts.ScriptVersions;
import org.sievewatch.agent.filter.select.MessageSelector;
import org.sievewatch.agent.filter.select.Triggers;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.filter.sink.PlanSink;
import org.sievewatch.agent.filter.sink.RunId;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.runtime.Program;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs passes over one connection. A server's, a script's or the journal's fault goes into the
 * sink's report.
 */
record PassRunner(
    AccountContext context,
    ScriptSupport support,
    LearnedLists lists,
    ReconnectingSession<?> imap,
    BiFunction<RunId, PassListener, PlanSink> sinks) {
  private static final Logger LOG = LoggerFactory.getLogger(PassRunner.class);

  Account account() {
    return context.account();
  }

  PlanSink sink(RunId run, PassListener listener) {
    return sinks.apply(run, listener);
  }

  /** Its triggers, each script loaded once. */
  Triggers triggers(PlanSink sink) {
    Map<Path, Program> loaded = new HashMap<>();
    return new Triggers(
        account(), imap, script -> loaded.computeIfAbsent(script, unused -> load(script, sink)));
  }

  /**
   * The script's last good version. A fault in the present one is reported, and so is a name that
   * the configuration lacks.
   */
  Program load(Path script, PlanSink sink) {

    ScriptCache.Loaded loaded = support.scripts().load(script, account());
    Program program = loaded.requireProgram();
    Optional.ofNullable(loaded.fault()).ifPresent(sink.reportBuilder()::add);
    boolean own = script.equals(ActiveScript.toRun(account()));
    for (Diagnostic missing :
        ConfiguredNames.missing(
            program, account(), kind -> own || kind != Reference.Kind.SMTP_SERVER)) {
      String text =
          missing.place() + ": " + missing.text() + ". A message that gets there will fail.";
      sink.reportBuilder().add(new Problem(Problem.Severity.NOTICE, text, text));
    }
    if (own) {
      new ScriptVersions(context.journal())
          .used(program, loaded.digest(), context.clock().instant(), sink::setProperty);
    }
    return program;
  }

  /**
   * Returns whether all the selected mail was read.
   *
   * @param settles whether to finish the journal's open work first
   */
  boolean pass(
      PlanSink sink,
      MessageSelector selector,
      Supplier<Program> script,
      Account.Discard discard,
      boolean settles) {
    AtomicBoolean whole = new AtomicBoolean();
    reporting(
        sink,
        () -> {
          Program program = script.get();
          support.lists().refresh().forEach(sink.reportBuilder()::add);
          Pass pass = new Pass(context, support, lists, imap, sink, selector, program, discard);
          ReconnectLoop.run(context, imap, sink, settles, () -> whole.set(pass.run()));
        });
    return whole.get();
  }

  /**
   * Asks the server something outside a pass, again if the connection is lost. Empty if that
   * failed.
   */
  <T> Optional<T> ask(PlanSink sink, Function<FolderSession<?>, T> question) {
    AtomicReference<Optional<T>> answer = new AtomicReference<>(Optional.empty());
    reporting(
        sink,
        () ->
            ReconnectLoop.run(
                context,
                imap,
                sink,
                false,
                () -> answer.set(Optional.of(question.apply(imap.connection())))));
    return requireNonNull(answer.get());
  }

  void reporting(PlanSink sink, Runnable work) {
    try {
      work.run();
    } catch (Failure failure) {
      LOG.debug("{}: {}", account().name(), failure.getMessage(), failure);
      sink.reportBuilder().failed(failure);
    }
  }
}
