package org.sievewatch.agent.service.scripts;

import java.util.List;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.ScriptError;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;

/** What a script came to for one message. {@code stage} is that of the error, if there is one. */
public record TestResult(Outcome outcome, String stage) {
  public static TestResult of(
      Compilation compiled, TestSurroundings surroundings, Message message) {
    Program program = compiled.program();
    if (program != null) {
      return new TestResult(surroundings.run(program, message), "run");
    }
    Diagnostic first =
        compiled.diagnostics().stream().filter(Diagnostic::isError).findFirst().orElseThrow();
    return failed("compile", first.place(), first.text());
  }

  public static TestResult failed(String stage, Place place, String text) {
    List<Action> keep = List.of(new Action.Keep(Flags.NONE, null));
    return new TestResult(
        new Outcome(
            keep,
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            new ScriptError(place, text)),
        stage);
  }
}
