package org.sievewatch.engine.action;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a run decided. With an error, the actions are one keep without flags, and nothing is marked.
 *
 * @param marks what {@code duplicate} remembers if the actions succeed
 * @param duplicateOf the keys of the marks that made a {@code duplicate} test hold
 * @param fired the {@code if}, {@code elsif} and {@code else} branches that were taken
 * @param logged what the script wrote to the log
 */
public record Outcome(
    List<Action> actions,
    List<Mark> marks,
    List<String> duplicateOf,
    List<Reason> reasons,
    List<Place> fired,
    List<String> logged,
    @Nullable ScriptError error) {

  /** The same, with other actions. */
  public Outcome with(List<Action> others) {
    return new Outcome(others, marks, duplicateOf, reasons, fired, logged, error);
  }
}
