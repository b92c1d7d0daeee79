package org.sievewatch.app.console;

import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.activity.ActivityService;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.lists.NamedList;
import org.sievewatch.agent.service.rules.HolidayReply;
import org.sievewatch.agent.service.rules.NamedRule;
import org.sievewatch.agent.service.rules.RuleForm;
import org.sievewatch.agent.service.rules.RuleScript;
import org.sievewatch.engine.runtime.Program;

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
              visit.store().list(),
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
              place ->
                  place.file().equals(script.file().toString()) && place.line() == rule.firstLine(),
              "this rule");
        });
    routes.post(
        "/rule",
        visit -> {
          OpenedScripts.Opened script = visit.scriptAsSeen();
          ScriptSaving.save(visit, script, edited(visit, script).text(), "/rules");
        });
    change(routes, "/rule/delete", RuleScript::delete);
    change(routes, "/rule/down", RuleScript::moveDown);
    change(routes, "/rule/on", (rules, index) -> rules.switched(index, true));
    change(routes, "/rule/off", (rules, index) -> rules.switched(index, false));
  }

  private static void change(
      Routes routes, String path, BiFunction<RuleScript, Integer, RuleScript> edit) {
    routes.post(
        path,
        visit -> {
          OpenedScripts.Opened script = visit.scriptAsSeen();
          ScriptSaving.save(
              visit,
              script,
              edit.apply(RuleScript.of(script.text()), visit.index("index")).text(),
              "/rules");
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
    } else if (visit.has("block")) {
      form = RuleForm.blocking(visit.text("block"));
    } else if (visit.has("from")) {
      form = RuleForm.like(visit.text("from"), visit.text("list"));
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
      requireNoVacation(visit, script);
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

  /** In the script, and in those that run with it. */
  private static void requireNoVacation(Visit visit, OpenedScripts.Opened script) {
    Program program = OpenedScripts.compile(visit.store(), script.name(), script.text()).program();
    Map<String, String> sources =
        program == null ? Map.of(script.file().toString(), script.text()) : program.sources();
    sources.forEach((file, text) -> RuleScript.of(text).requireNoVacation(file));
  }

  private static int position(Visit visit) {
    return visit.has("index")
        ? visit.index("index")
        : visit.text("position").equals("last") ? Integer.MAX_VALUE : 0;
  }

  private static RuleScript edited(Visit visit, OpenedScripts.Opened script) {
    RuleScript rules = RuleScript.of(script.text());
    int index = position(visit);
    if (visit.has("holiday")) {
      HolidayReply reply = RuleFields.holiday(visit);
      if (!visit.has("index")) {
        requireNoVacation(visit, script);
      }
      return visit.has("index")
          ? rules.replace(index, reply).switched(index, true)
          : rules.add(index, reply);
    }
    return visit.has("index")
        ? rules.replace(index, RuleFields.rule(visit))
        : rules.add(index, RuleFields.rule(visit));
  }
}
