package org.sievewatch.agent.model;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * The journal's record of one message in one run: the plan at first, and its history in the end.
 *
 * @param id unique in the whole state, and growing; 0 until it is stored
 * @param recheck whether a step was repeated after silence, so that a later pass should look for a
 *     surplus copy
 */
public record Entry(
    long id,
    Run run,
    Instant at,
    MessageSnapshot message,
    Decision decision,
    List<Step> steps,
    boolean recheck) {
  public boolean open() {
    for (Step step : steps) {
      if (step.open()) {
        return true;
      }
    }
    return false;
  }

  /** Whether it changed something on a server. */
  public boolean changed() {
    for (Step step : steps) {
      if (step.done() && !(step.operation() instanceof Operation.Remember)) {
        return true;
      }
    }
    return false;
  }

  /** Whether forgetting it could repeat a copy or an edit, or refile what was put back. */
  public boolean lasting() {
    return decision.kind() == Decision.Kind.UNDO
        || decision.kind() == Decision.Kind.LEFT_ALONE
        || steps.stream()
            .anyMatch(
                step ->
                    step.operation() instanceof Operation.Copy
                        || step.operation() instanceof Operation.Append);
  }

  /** The fingerprints of the messages that it appends, by which it is known too. */
  public List<String> aliases() {
    List<String> aliases = new ArrayList<>();
    for (Step step : steps) {
      if (step.operation() instanceof Operation.Append append) {
        aliases.add(append.fingerprint());
      }
    }
    return aliases;
  }

  /** The keys of the marks that it is yet to confirm. */
  public List<String> pendingMarks() {
    List<String> keys = new ArrayList<>();
    for (Step step : steps) {
      if (step.open() && step.operation() instanceof Operation.Remember mark) {
        keys.add(mark.key());
      }
    }
    return keys;
  }

  /** The keys of the payloads that its steps name. */
  public List<String> payloads() {
    List<String> keys = new ArrayList<>();
    for (Step step : steps) {
      if (step.operation() instanceof Operation.Append append) {
        keys.add(append.payload());
      } else if (step.operation() instanceof Operation.Send send) {
        keys.add(send.payload());
      }
    }
    return keys;
  }

  /** The entry with every open step ended. A send that may have left stays in doubt. */
  public Entry ended(Step.Progress how, String why) {
    List<Step> closed =
        steps.stream()
            .map(
                step ->
                    step.open()
                        ? step.with(
                            step.progress() == Step.Progress.SENDING ? Step.Progress.IN_DOUBT : how,
                            why)
                        : step)
            .toList();
    return new Entry(id, run, at, message, decision, closed, false);
  }

  public Entry withId(long stored) {
    return new Entry(stored, run, at, message, decision, steps, recheck);
  }

  public Entry withStep(int index, Step step) {
    List<Step> changed = new ArrayList<>(steps);
    changed.set(index, step);
    return new Entry(id, run, at, message, decision, List.copyOf(changed), recheck);
  }

  public Entry withRecheck(boolean wanted) {
    return new Entry(id, run, at, message, decision, steps, wanted);
  }
}
