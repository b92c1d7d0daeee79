package org.sievewatch.agent.model;

/** A step that did not go as planned. */
public record StepProblem(Entry entry, Step step) {
  public static boolean is(Step step) {
    return switch (step.progress()) {
      case WAITING, FAILED, IN_DOUBT -> true;
      case PLANNED, SENDING, DONE, SKIPPED -> false;
    };
  }

  /**
   * Problems with the same cause are told together. The user has to settle each doubt, so each has
   * its own.
   */
  public String cause() {
    return step.progress()
        + " "
        + (step.operation() instanceof Operation.Save save
            ? "save " + save.directory()
            : Wording.intent(entry, step))
        + (step.progress() == Step.Progress.IN_DOUBT ? " " + entry.id() : "");
  }

  /** What the user is told of {@code count} such problems, of which this is one. */
  public Problem problem(int count) {
    String mailbox = entry.message().ref().mailbox();
    String which =
        Wording.message(entry.message())
            + (count > 1 ? " and " + Wording.messages(count - 1L) + " more" : "");
    String what =
        which
            + ": "
            + (step.open()
                ? "cannot "
                    + Wording.intent(entry, step)
                    + " for now ("
                    + Wording.note(step.note())
                    + ")"
                : Wording.step(entry, step))
            + ". ";
    boolean holdsBack =
        !(step.operation() instanceof Operation.Outgoing send) || send.action().forwards();
    return switch (step.progress()) {
      case WAITING ->
          new Problem(
              Problem.Severity.DEFERRED,
              cause(),
              what + "Nothing is lost; every pass tries again, for three days.");
      case IN_DOUBT ->
          new Problem(
              Problem.Severity.FAILED,
              cause(),
              what
                  + (step.operation() instanceof Operation.Pipe
                      ? "The program may have done its work, and is not started again"
                      : "It may or may not have left, and is not sent again")
                  + (holdsBack ? "; the message stays in " + mailbox + "." : "."));
      case DONE ->
          new Problem(Problem.Severity.NOTICE, cause(), what + "Delete one of the two yourself.");
      default ->
          new Problem(
              Problem.Severity.FAILED,
              cause(),
              what + "Nothing is lost, but this is not tried again" + advice());
    };
  }

  private String advice() {
    if (entry.needs(Entry.FollowUp.RETRY)) {
      return ": fix the cause, then use `sievewatch retry`.";
    }
    return switch (entry.run().kind()) {
      case APPLY -> ": fix the cause, then give the same `sievewatch apply` again.";
      case UNDO -> ": fix the cause, then give the same `sievewatch undo` again.";
      case SWEEP -> " until the next sweep.";
      case RUN, RETRY -> ".";
    };
  }
}
