package org.sievewatch.app.console;

import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.HistoryQuery;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.drafts.RecentMessage;
import org.sievewatch.agent.service.explain.ExplainService;
import org.sievewatch.agent.service.explain.Location;
import org.sievewatch.agent.service.explain.MessageTrace;
import org.sievewatch.agent.service.explain.RuleExplainService;
import org.sievewatch.agent.service.history.EntryView;
import org.sievewatch.agent.service.history.HistoryService;
import org.sievewatch.agent.service.history.MergedHistory;

/** What was done to each message and why, and the mail that is in the inbox. */
final class HistoryRoutes {
  private static final int PAGE = 50;

  private HistoryRoutes() {}

  static void addTo(Routes routes) {
    routes.get(
        "/history",
        visit -> {
          HistoryQuery query =
              HistoryQuery.ALL
                  .withWords(ExplainService.words(visit.text("words")))
                  .inRun(visit.number("run"))
                  .into(
                      visit.has("folder")
                          ? HistoryQuery.spellings(visit.text("folder"))
                          : List.of())
                  .from(
                      visit.has("days")
                          ? visit
                              .state
                              .process
                              .clock()
                              .instant()
                              .minus(Duration.ofDays(Math.min(visit.number("days"), 36_500)))
                          : null);
          MergedHistory history =
              new HistoryService(visit.wiring()).entries(query.page(visit.number("below"), PAGE));
          List<EntryView> entries =
              history.next(PAGE).stream().map(MergedHistory.Line::view).toList();
          visit.render(
              "history",
              "entries",
              entries,
              "more",
              history.hasMore(),
              "narrowed",
              query.narrows());
        });
    routes.get(
        "/message",
        visit ->
            visit.render(
                "message",
                "message",
                message(visit),
                "rules",
                OpenedScripts.activeRules(visit.store())));
    routes.get(
        "/message/why",
        visit ->
            visit.render(
                "why",
                "why",
                new RuleExplainService(visit.wiring()).explain(message(visit), rule(visit))));
    routes.get(
        "/message/like",
        visit -> {
          MessageTrace message = message(visit);
          // The history has only the decoded From, from which no address can be read safely.
          Optional<RecentMessage> found =
              visit.state.previews.find(
                  visit.wiring(),
                  visit.account(),
                  message.message(),
                  message.now().stream().map(Location::mailbox).toList());
          visit.goTo(
              visit.link(
                  "/rule",
                  "start",
                  visit.text("start"),
                  "address",
                  found.map(RecentMessage::address).orElse(""),
                  "list",
                  found.map(RecentMessage::listId).orElse("")));
        });
    routes.get(
        "/inbox",
        visit -> {
          if (visit.partial()) {
            visit.render(
                "inboxMessages",
                "messages",
                visit.state.previews.inbox(visit.wiring(), visit.account()));
          } else {
            visit.render("inbox");
          }
        });
  }

  private static ScriptLine rule(Visit visit) {
    try {
      return ScriptLine.parse(visit.text("rule"));
    } catch (IllegalArgumentException none) {
      throw Failure.misconfigured("Choose a rule first.");
    }
  }

  private static MessageTrace message(Visit visit) {
    return new ExplainService(visit.wiring())
        .explain(HistoryQuery.ALL.withIds(List.of(visit.number("entry"))), 1).messages().stream()
            .findFirst()
            .orElseThrow(() -> Failure.misconfigured("The history has no such entry."));
  }
}
