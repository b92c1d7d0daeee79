package org.sievewatch.app.console;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.filing.ApplyService;
import org.sievewatch.agent.service.filing.RetryService;
import org.sievewatch.agent.service.filing.UndoService;
import org.sievewatch.agent.service.suggest.SuggestService;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.app.setup.Doctor;
import org.sievewatch.app.setup.Finding;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.action.Place;

/** Apply, undo, retry and suggest, each as a {@link BackgroundJob}. */
final class JobRoutes {
  /**
   * A job that changes mail: what it is called while it runs, and what it has done to a message.
   */
  private enum Change {
    APPLY("Filtering", "changed"),
    RETRY("Trying again", "changed"),
    UNDO("Putting mail back", "put back");

    final String title;
    final String result;

    Change(String title, String result) {
      this.title = title;
      this.result = result;
    }
  }

  private JobRoutes() {}

  static void addTo(Routes routes) {
    routes.post("/apply/try", JobRoutes::tryApply);
    routes.post(
        "/apply",
        visit -> {
          Account account = visit.account();
          if (!visit.text("digest").equals(OpenedScripts.activeDigest(visit.store()))) {
            throw Failure.misconfigured(
                "The script has changed since this list was made, so nothing was applied. Load the page again, and ask for a new list.");
          }
          ApplyService.Request request = applyRequest(visit);
          change(
              visit,
              Change.APPLY,
              (wiring, job) ->
                  new ApplyService(wiring).apply(account, request, job, job.cancellation()));
        });
    routes.post(
        "/retry",
        visit -> {
          Account account = visit.account();
          change(
              visit,
              Change.RETRY,
              (wiring, job) -> new RetryService(wiring).retry(account, job, job.cancellation()));
        });
    routes.post("/undo", JobRoutes::undo);
    routes.post("/suggest", JobRoutes::suggest);
    routes.post("/doctor", JobRoutes::doctor);
    routes.get("/job", visit -> show(visit, visit.state.job(visit.text("id"))));
    routes.post(
        "/job/stop",
        visit -> {
          BackgroundJob job = visit.state.job(visit.text("id"));
          job.cancellation().cancel();
          show(visit, job);
        });
  }

  /** The watched folders; with an index, only the messages that this rule takes. */
  private static ApplyService.Request applyRequest(Visit visit) {
    Place rule =
        visit.has("index")
            ? OpenedScripts.placeOf(visit.store(), visit.scriptAsSeen(), visit.index("index"))
            : null;
    return new ApplyService.Request(List.of(), null, null, null, false, 0, false, rule);
  }

  private static void tryApply(Visit visit) {
    String digest = OpenedScripts.activeDigest(visit.store());
    ApplyService.Request request = applyRequest(visit);
    String confirm = visit.linkWithRule("/apply", "digest", digest);
    boolean oneRule = request.takenBy() != null;
    Account account = visit.account();
    reading(
        visit,
        "Reading your mail",
        (wiring, job) -> {
          PassReport report =
              new ApplyService(wiring).apply(account, request, job, job.cancellation());
          return job.cancellation().cancelled()
              ? new BackgroundJob.Ending("notice", "text", "Stopped. Nothing has been changed.")
              : new BackgroundJob.Ending(
                  "applyOffer",
                  "report",
                  report,
                  "results",
                  job.plannedResults(),
                  "oneRule",
                  oneRule,
                  "confirm",
                  confirm);
        });
  }

  private static void suggest(Visit visit) {
    Account account = visit.account();
    reading(
        visit,
        "Reading your folders",
        (wiring, job) ->
            new BackgroundJob.Ending(
                "suggestions",
                "suggestion",
                new SuggestService(wiring).suggest(account, job::progress)));
  }

  private static void doctor(Visit visit) {
    Settings own = visit.own();
    ProcessContext process = visit.state.process;
    show(
        visit,
        visit.state.start(
            "Trying each step",
            job -> {
              List<Finding> findings = new ArrayList<>();
              new Doctor(process.env(), process.clock(), findings::add).examine(() -> own);
              return new BackgroundJob.Ending("findings", "findings", findings);
            }));
  }

  private static void undo(Visit visit) {
    Account account = visit.account();
    HistoryQuery query =
        HistoryQuery.ALL
            .inRun(visit.number("run"))
            .withIds(visit.texts("entry").stream().map(Visit::parseNumber).toList());
    if (new UndoService(visit.wiring()).concerned(query).isEmpty()) {
      throw Failure.misconfigured("Nothing to undo. Tick the messages first.");
    }
    change(
        visit,
        Change.UNDO,
        (wiring, job) -> new UndoService(wiring).undo(account, query, job, job.cancellation()));
  }

  private static void reading(
      Visit visit,
      String title,
      BiFunction<ReadOnlyWiring, BackgroundJob, BackgroundJob.Ending> work) {
    Settings settings = visit.settings();
    ConsoleState state = visit.state;
    show(
        visit,
        state.start(
            title,
            job -> {
              try (ReadOnlyWiring wiring = ReadOnlyWiring.open(settings, state.process)) {
                return work.apply(wiring, job);
              }
            }));
  }

  private static void change(
      Visit visit, Change change, BiFunction<Wiring, BackgroundJob, PassReport> work) {
    Settings settings = visit.settings();
    ConsoleState state = visit.state;

    show(
        visit,
        state.start(
            change.title,
            job -> {
              try (Wiring wiring = state.writing(settings)) {
                // The problems are not acknowledged: the page may have been closed by now.
                return new BackgroundJob.Ending(
                    "report",
                    "report",
                    work.apply(wiring, job),
                    "result",
                    change.result,
                    "undoable",
                    change != Change.UNDO);
              } finally {
                state.previews.mailChanged();
              }
            }));
  }

  private static void show(Visit visit, BackgroundJob job) {
    job.await(Duration.ofMillis(400));
    job.ending()
        .ifPresentOrElse(
            ending -> {
              visit.http.header("HX-Trigger", "jobEnded");
              visit.render(ending.template(), ending.values());
            },
            () -> visit.render("job", "job", job));
  }
}
