package org.sievewatch.app.console;

import java.nio.file.Files;
import java.util.List;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.activity.ActivityService;
import org.sievewatch.agent.service.status.StatusService;
import org.sievewatch.agent.service.status.StatusView;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.service.wiring.Wiring;

/** The first page. */
public final class OverviewRoutes {
  /** An account's status, and whether a daemon watches it. */
  public record AccountHealth(StatusView status, boolean watched) {}

  private OverviewRoutes() {}

  static void addTo(Routes routes) {
    routes.get(
        "/",
        visit -> {
          ActivityService activity = new ActivityService(visit.wiring());
          visit.render(
              visit.partial() ? "overviewParts" : "overview",
              "accounts",
              health(visit),
              "chart",
              DayChart.of(activity.recent(visit.account())),
              "timers",
              activity.upcoming(visit.account(), 6));
        });
    routes.post(
        "/deliver",
        visit -> {
          visit
              .state
              .deliver
              .orElseThrow(() -> Failure.misconfigured("Only the demo delivers mail."))
              .run();
          visit.state.previews.mailChanged();
          visit.render("done", "text", "A message has arrived. The history shows where it went.");
        });
  }

  private static boolean hasHadAPass(StatusView status) {
    return status.status() != AccountStatus.Level.NEW;
  }

  private static List<AccountHealth> health(Visit visit) {
    List<StatusView> statuses;
    try (ReadOnlyWiring all = ReadOnlyWiring.open(visit.settings(), visit.state.process)) {
      statuses = new StatusService(all).statuses();
    }
    // Looking must not create the state.
    if (visit.settings().stateFile().filter(Files::notExists).isPresent()) {
      return statuses.stream().map(status -> new AccountHealth(status, false)).toList();
    }
    try (Wiring wiring = visit.state.writing(visit.settings())) {
      return statuses.stream()
          .map(
              status ->
                  new AccountHealth(
                      status,
                      ActivityService.lockShowsDaemon(visit.settings(), status.details().account())
                          ? ActivityService.watched(wiring, status.details().account())
                          : hasHadAPass(status)))
          .toList();
    } catch (Failure cannotAsk) {
      // The status alone still shows an account that is overdue.
      return statuses.stream()
          .map(status -> new AccountHealth(status, hasHadAPass(status)))
          .toList();
    }
  }
}
