package org.sievewatch.app.console;

import java.time.LocalDate;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.BiFunction;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.activity.ActivityService;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.drafts.VacationConflicts;
import org.sievewatch.agent.service.lists.NamedList;
import org.sievewatch.agent.service.rules.HolidayReply;
import org.sievewatch.agent.service.rules.NamedRule;
import org.sievewatch.agent.service.rules.RuleForm;
import org.sievewatch.agent.service.rules.RuleScript;
import org.sievewatch.engine.action.Action;

/** The list of rules, and the forms. */
final class RuleRoutes {
  private RuleRoutes() {}

  static void addTo(Routes routes) {
    routes.get(
        "/rules",
        visit -> {
          OpenedScripts.Opened script = visit.script();
          visit.render(
              "rules",
              "script",
              script,
              "rules",
              RuleScript.of(script.text()),
              "scripts",
              visit.scriptChoices(),
              "activity",
              new ActivityService(visit.wiring()).recent(visit.account()));
        });
    routes.get("/rule", RuleRoutes::form);
    routes.get("/holiday", RuleRoutes::holiday);
    routes.get(
        "/folders",
        visit ->
            visit.render(
                "folders",
                "folders",
                visit.state.previews.folders(visit.wiring(), visit.account())));
    routes.post(
        "/rule/preview",
        visit -> {
          OpenedScripts.Opened script = visit.scriptAsSeen();
          RuleScript edited;
          try {
            edited = edited(visit, script);
          } catch (Failure unfinished) {
            visit.render("hint", "text", unfinished.problem().text());
            return;
          }
          int index = Math.min(position(visit), edited.rules().size() - 1);
          // A rule that is switched off would take nothing, which tells its author nothing.
          edited = edited.switched(index, true);
          NamedRule rule = edited.rule(index);
          ScriptSaving.preview(
              visit,
              script,
              edited.text(),
              outcome -> outcome.fired().stream().anyMatch(place -> script.begins(rule, place)),
              "this rule");
        });
    routes.post(
        "/rule",
        visit -> {
          OpenedScripts.Opened script = visit.scriptAsSeen();
          RuleScript edited = edited(visit, script);
          ScriptSaving.saveRules(
              visit,
              script,
              edited,
              OptionalInt.of(Math.min(position(visit), edited.rules().size() - 1)));
        });
    routes.post("/holiday/preview", RuleRoutes::previewHoliday);
    routes.post(
        "/holiday",
        visit -> {
          OpenedScripts.Opened script = visit.scriptAsSeen();
          ScriptSaving.saveRules(
              visit,
              script,
              withHoliday(visit, script, RuleFields.holiday(visit)),
              OptionalInt.empty());
        });
    routes.post(
        "/rule/on",
        visit -> {
          OpenedScripts.Opened script = visit.scriptAsSeen();
          int index = visit.index("index");
          ScriptSaving.saveRules(
              visit, script, switchedOn(visit, script, index), OptionalInt.of(index));
        });
    change(routes, "/rule/delete", RuleScript::delete);
    change(routes, "/rule/down", RuleScript::moveDown);
    change(routes, "/rule/off", (rules, index) -> rules.switched(index, false));
  }

  private static void change(
      Routes routes, String path, BiFunction<RuleScript, Integer, RuleScript> edit) {
    routes.post(
        path,
        visit -> {
          OpenedScripts.Opened script = visit.scriptAsSeen();
          ScriptSaving.saveRules(
              visit,
              script,
              edit.apply(RuleScript.of(script.text()), visit.index("index")),
              OptionalInt.empty());
        });
  }

  private static void form(Visit visit) {
    OpenedScripts.Opened script = visit.has("index") ? visit.scriptAsSeen() : visit.script();
    RuleForm form;
    if (visit.has("index")) {
      form =
          RuleScript.of(script.text())
              .rule(visit.index("index"))
              .form()
              .orElseThrow(
                  () ->
                      Failure.misconfigured(
                          "No form can show that rule. Change it in the editor."));
    } else if (visit.text("start").equals("block")) {
      form = RuleForm.blocking(visit.text("address"));
    } else if (visit.has("start")) {
      form = RuleForm.like(visit.text("address"), visit.text("list"));
    } else {
      form =
          new RuleForm(
              "",
              true,
              List.of(
                  new RuleForm.When(RuleForm.Part.SENDER, "", RuleForm.Comparison.CONTAINS, "")),
              List.of(
                  new RuleForm.Then(RuleForm.Verb.MOVE, ""),
                  new RuleForm.Then(RuleForm.Verb.STOP, "")));
    }
    visit.render(
        "rule",
        "script",
        script,
        "form",
        form,
        "lists",
        NamedList.in(visit.own(), Optional.empty()));
  }

  private static void holiday(Visit visit) {
    OpenedScripts.Opened script = visit.script();
    Optional<NamedRule> rule =
        RuleScript.of(script.text()).rules().stream()
            .filter(
                each ->
                    each.holiday().isPresent()
                        && (!visit.has("index") || each.index() == visit.index("index")))
            .findFirst();
    if (rule.isEmpty()) {
      VacationConflicts.requireNoVacation(visit.store(), script);
    }
    LocalDate today = LocalDate.now(visit.state.process.clock());
    visit.render(
        "holiday",
        "script",
        script,
        "index",
        rule.map(each -> String.valueOf(each.index())).orElse(""),
        "on",
        rule.map(NamedRule::on).orElse(true),
        "reply",
        rule.flatMap(NamedRule::holiday)
            .orElseGet(() -> new HolidayReply(today, today.plusDays(7), "", "", 7)));
  }

  /** Shows whom the reply would answer if today were one of its days. */
  private static void previewHoliday(Visit visit) {
    OpenedScripts.Opened script = visit.scriptAsSeen();
    RuleScript edited;
    try {
      HolidayReply typed = RuleFields.holiday(visit);
      // Only to refuse what a save would refuse.
      withHoliday(visit, script, typed);
      LocalDate today = LocalDate.now(visit.state.process.clock());
      edited =
          withHoliday(
              visit,
              script,
              new HolidayReply(
                  today, today.plusDays(1), typed.subject(), typed.text(), typed.days()));
    } catch (Failure unfinished) {
      visit.render("hint", "text", unfinished.problem().text());
      return;
    }
    ScriptSaving.preview(
        visit,
        script,
        edited.text(),
        outcome ->
            outcome.actions().stream().anyMatch(action -> action.kind() == Action.Kind.VACATION),
        "the reply");
  }

  private static RuleScript withHoliday(
      Visit visit, OpenedScripts.Opened script, HolidayReply reply) {
    if (visit.has("index")) {
      return switchedOn(visit, script, visit.index("index")).replace(visit.index("index"), reply);
    }
    VacationConflicts.requireNoVacation(visit.store(), script);
    return RuleScript.of(script.text()).add(position(visit), reply);
  }

  private static RuleScript switchedOn(Visit visit, OpenedScripts.Opened script, int index) {
    RuleScript rules = RuleScript.of(script.text());
    VacationConflicts.requireRoomFor(rules.rule(index), visit.store(), script);
    return rules.switched(index, true);
  }

  private static int position(Visit visit) {
    return visit.has("index")
        ? visit.index("index")
        : visit.text("position").equals("last") ? Integer.MAX_VALUE : 0;
  }

  private static RuleScript edited(Visit visit, OpenedScripts.Opened script) {
    RuleScript rules = RuleScript.of(script.text());
    int index = position(visit);
    return visit.has("index")
        ? rules.replace(index, RuleFields.rule(visit))
        : rules.add(index, RuleFields.rule(visit));
  }
}
