package org.sievewatch.agent.model;

import java.util.List;
import org.sievewatch.engine.action.Reason;

/**
 * Why an entry has its steps.
 *
 * @param actions what the script decided
 * @param notes a script's error or log, what was left out, or why the message was left alone
 * @param duplicateOf marks that must be confirmed before the message may be discarded
 * @param undoes the id of the entry that this one takes back; else 0
 */
public record Decision(
    Kind kind,
    List<ChosenAction> actions,
    List<Reason> reasons,
    List<Note> notes,
    List<String> duplicateOf,
    long undoes) {
  /** Who decided. */
  public enum Kind {
    FILTERED,
    /** The script failed or the message could not be read, so it stays. */
    ERROR,
    /** Its owner put it there. */
    LEFT_ALONE,
    UNDO,
    /** Its time to wake or to expire has come. */
    TIMER,
    /** It has changed a list that learns. */
    LEARNED,
    /** It was only seen in a folder that steers. Such an entry is never part of the history. */
    SEEN
  }

  /** A decision that no script made. */
  public static Decision noted(Kind kind, Note note) {
    return new Decision(kind, List.of(), List.of(), List.of(note), List.of(), 0);
  }
}
