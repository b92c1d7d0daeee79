package org.sievewatch.app.console;

import io.javalin.http.UploadedFile;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.drafts.VacationConflicts;
import org.sievewatch.agent.service.lists.ListEditService;
import org.sievewatch.agent.service.lists.ListService;
import org.sievewatch.agent.service.lists.MemberView;
import org.sievewatch.agent.service.lists.NamedList;
import org.sievewatch.agent.service.rules.RuleScript;
import org.sievewatch.app.importer.Translation;
import org.sievewatch.config.Settings;
import org.sievewatch.config.TextFile;

/** Lists of addresses, and rules that come from suggestions or from another program's file. */
public final class ListRoutes {
  private static final int SHOWN = 100;

  /** A list, with the first of the members that match the search. */
  public record ListPage(NamedList list, int matching, List<MemberView> shown) {}

  private ListRoutes() {}

  static void addTo(Routes routes) {
    routes.get(
        "/lists",
        visit ->
            visit.render(
                "lists",
                "lists",
                NamedList.in(visit.own(), Optional.empty()).stream()
                    .map(list -> page(visit, list))
                    .toList()));
    routes.post(
        "/lists",
        visit -> {
          Settings settings = visit.own();
          new ListEditService(
                  settings, visit.state.process.clock(), () -> visit.state.writing(settings))
              .edit(visit.text("list"), visit.texts("add"), visit.texts("remove"));
          visit.state.previews.mailChanged();
          visit.goTo(visit.link("/lists"));
        });
    routes.get("/suggestions", visit -> visit.render("suggestionsPage"));
    routes.post(
        "/suggestions",
        visit -> {
          OpenedScripts.Opened script = visit.script();
          RuleScript rules =
              RuleScript.of(script.text()).append("require \"fileinto\";\n" + visit.text("sieve"));
          if (ScriptSaving.saved(visit, script, rules.text())) {
            visit.render(
                "adopted",
                "offer",
                ScriptSaving.ruleSaved(visit, script, rules, rules.rules().size() - 1));
          }
        });
    routes.post("/import", visit -> visit.render("imported", "translation", translate(visit)));
    routes.post(
        "/import/preview",
        visit -> {
          OpenedScripts.Opened script = visit.script();
          ScriptSaving.preview(
              visit, script, withImported(visit, script), ScriptSaving::anyRuleTakes, "a rule");
        });
    routes.post(
        "/import/add",
        visit -> {
          OpenedScripts.Opened script = visit.script();
          ScriptSaving.save(visit, script, withImported(visit, script), "/rules");
        });
  }

  private static String withImported(Visit visit, OpenedScripts.Opened script) {
    if (RuleScript.of(visit.text("sieve")).hasVacation()) {
      VacationConflicts.requireNoHoliday(visit.store(), script);
    }
    return RuleScript.of(script.text()).append(visit.text("sieve")).text();
  }

  private static ListPage page(Visit visit, NamedList list) {
    String word = visit.text("words").strip().toLowerCase(Locale.ROOT);
    List<MemberView> members =
        new ListService(visit.wiring())
            .members(list)
            .filter(member -> member.address().toLowerCase(Locale.ROOT).contains(word))
            .toList();
    return new ListPage(list, members.size(), members.stream().limit(SHOWN).toList());
  }

  private static Translation translate(Visit visit) {
    UploadedFile file;
    try {
      file = visit.http.uploadedFile("file");
    } catch (Exception tooLarge) {
      // Javalin passes on the servlet's checked exceptions without declaring them.
      throw Failure.misconfigured(
          "The file is over 4 MiB, or did not arrive whole. Try `sievewatch import FILE`.");
    }
    if (file == null) {
      throw Failure.misconfigured("Choose a file first.");
    }
    String name = SafeText.line(file.filename());
    try (InputStream in = file.content()) {
      return Translation.of(name, TextFile.decode(in.readAllBytes(), name));
    } catch (IOException unreadable) {
      throw Failure.misconfigured(String.valueOf(unreadable.getMessage()));
    }
  }
}
