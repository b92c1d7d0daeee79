package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import org.sievewatch.agent.service.drafts.OpenedScripts;
import org.sievewatch.agent.service.editing.CompiledDraft;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.engine.ext.Language;

/** The code editor, and earlier versions. */
public final class EditorRoutes {
  /** What the editor marks in the text. */
  public record EditorMarks(List<EditorMark> marks) {}

  /** An error or a warning. */
  public record EditorMark(boolean error, int line, int column, String text) {}

  private EditorRoutes() {}

  static void addTo(Routes routes) {
    routes.get(
        "/editor",
        visit -> {
          OpenedScripts.Opened script = visit.script();
          visit.render(
              "editor",
              "script",
              script,
              "scripts",
              visit.scriptChoices(),
              "versions",
              visit.store().versions(script.name()),
              "words",
              String.join(" ", Language.words()),
              "capabilities",
              String.join(" ", Language.capabilities()));
        });
    routes.post(
        "/editor/check",
        visit -> {
          CompiledDraft draft =
              OpenedScripts.compile(visit.store(), visit.scriptName(), visit.text("text"));
          visit
              .http
              .contentType("application/json; charset=utf-8")
              .result(
                  Json.of(
                          new EditorMarks(
                              draft.diagnostics().stream()
                                  .filter(
                                      each -> each.place().file().equals(draft.file().toString()))
                                  .map(
                                      each ->
                                          new EditorMark(
                                              each.isError(),
                                              each.place().line(),
                                              each.place().column(),
                                              each.text()))
                                  .toList()))
                      .getBytes(UTF_8));
        });
    routes.post(
        "/editor/preview",
        visit ->
            ScriptSaving.preview(
                visit, visit.script(), visit.text("text"), ScriptSaving::anyRuleTakes, "a rule"));
    routes.post(
        "/editor",
        visit -> {
          OpenedScripts.Opened now = visit.script();
          ScriptSaving.save(
              visit,
              new OpenedScripts.Opened(now.name(), now.file(), now.text(), visit.text("version")),
              now.withSameLineEnds(visit.text("text")),
              "/editor");
        });
    routes.get(
        "/version",
        visit -> {
          OpenedScripts.Opened script = visit.script();
          visit.render(
              "version",
              "script",
              script,
              "lines",
              ChangedLine.between(script.text(), earlier(visit)));
        });
    routes.post(
        "/version",
        visit -> ScriptSaving.save(visit, visit.scriptAsSeen(), earlier(visit), "/editor"));
  }

  private static String earlier(Visit visit) {
    return OpenedScripts.text(
        visit.store().readVersion(visit.scriptName(), visit.text("id")), "That version");
  }
}
