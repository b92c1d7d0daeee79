package org.sievewatch.agent.filter.report;

import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.StepProblem;
import org.sievewatch.agent.model.Wording;

/**
 * Puts what went wrong with an entry into a report, the same way whether it has just happened or
 * was never told.
 */
public final class EntryProblems {
  private EntryProblems() {}

  /** Everything that has ended badly. */
  public static void addAll(Entry entry, ReportBuilder report) {
    addError(entry, report);
    entry.steps().stream()
        .filter(Step::wentWrong)
        .forEach(step -> add(new StepProblem(entry, step), report));
  }

  public static void add(StepProblem problem, ReportBuilder report) {
    report.add(problem.cause(), problem.entry().id(), problem::problem);
  }

  /** The error that has left the message without a plan, if there is one. */
  public static void addError(Entry entry, ReportBuilder report) {
    for (Note note : entry.decision().notes()) {
      if (note.kind() == Note.Kind.SCRIPT_ERROR) {
        String cause = "error " + note.values().get(0);
        report.add(
            cause,
            entry.message().ref(),
            count -> new Problem(Problem.Severity.FAILED, cause, scriptError(entry, note, count)));
      } else if (note.kind() == Note.Kind.UNREADABLE_FOR_DAYS) {
        report.add(
            new Problem(
                Problem.Severity.FAILED,
                Wording.note(note),
                Wording.note(note) + ". Look at it in a mail client."));
      }
    }
  }

  private static String scriptError(Entry entry, Note note, int count) {
    String advice =
        switch (entry.run().kind()) {
          case RUN, RETRY -> "`sievewatch retry` filters the mail that has stayed.";
          case SWEEP -> "the next sweep filters the mail that has stayed.";
          case APPLY, UNDO -> "give the same command again.";
        };
    return Wording.note(note)
        + "\n"
        + Wording.message(entry.message())
        + (count > 1 ? " and " + Wording.messages(count - 1L) + " more stay in " : " stays in ")
        + entry.message().ref().mailbox()
        + ". Once that is fixed, "
        + advice;
  }
}
