package org.sievewatch.agent.model;

import java.util.List;

/**
 * One journaled operation, and how far it has come.
 *
 * @param after the indexes of the steps of the same entry that must have succeeded first
 * @param placedUid the UID that the server named for what this step placed; else 0
 * @param note why it was refused or left out, if it was
 */
public record Step(
    Operation operation, List<Integer> after, Progress progress, long placedUid, Note note) {
  /** The first three are open work. */
  public enum Progress {
    /** Durable, so perhaps carried out already: after a crash, look before acting. */
    PLANNED,
    /** Refused for now; every pass tries again. */
    WAITING,
    /** The final dot may have left. Found after a crash, it becomes {@link #IN_DOUBT}. */
    SENDING,
    DONE,
    /** Nothing to do any more, and no error: the message vanished, say. */
    SKIPPED,
    FAILED,
    /** Perhaps sent, and never tried again. */
    IN_DOUBT
  }

  public static Step planned(Operation operation, List<Integer> after) {
    return new Step(operation, after, Progress.PLANNED, 0, Note.NONE);
  }

  public boolean open() {
    return progress == Progress.PLANNED
        || progress == Progress.WAITING
        || progress == Progress.SENDING;
  }

  public boolean done() {
    return progress == Progress.DONE;
  }

  /** Whether it has ended in a way that the user must be told of. */
  public boolean wentWrong() {
    return progress == Progress.FAILED
        || progress == Progress.IN_DOUBT
        || note.kind() == Note.Kind.SURPLUS_COPY;
  }

  /** Whether it was left out only because something before it went wrong. */
  public boolean blocked() {
    return note.kind() == Note.Kind.EARLIER_STEP_FAILED
        || note.kind() == Note.Kind.FIRST_COPY_UNSAFE;
  }

  public Step with(Progress next, Note why) {
    return new Step(operation, after, next, placedUid, why);
  }

  /** The same step, with its operation brought up to date. */
  public Step doing(Operation updated) {
    return new Step(updated, after, progress, placedUid, note);
  }

  public Step placed(long uid) {
    return new Step(operation, after, Progress.DONE, uid, Note.NONE);
  }
}
