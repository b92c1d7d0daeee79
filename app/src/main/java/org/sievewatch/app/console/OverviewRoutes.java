package org.sievewatch.app.console;

import java.util.List;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.activity.ActivityService;
import org.sievewatch.agent.service.status.StatusService;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;

/** The first page. */
final class OverviewRoutes {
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

  private static List<AccountHealth> health(Visit visit) {
    try (ReadOnlyWiring all = ReadOnlyWiring.open(visit.settings(), visit.state.process)) {
      return new StatusService(all)
          .statuses().stream().map(status -> AccountHealth.of(status, all)).toList();
    }
  }
}
