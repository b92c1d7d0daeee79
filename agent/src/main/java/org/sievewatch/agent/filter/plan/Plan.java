package org.sievewatch.agent.filter.plan;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Content;

/**
 * The steps for one message. A destination that is yet to be looked at stands as {@link
 * #unresolved}.
 *
 * @param notes what was left out, and why
 * @param payloads the octets that the steps name
 */
public record Plan(List<Step> steps, List<Note> notes, Map<String, Content> payloads) {
  /** A destination whose state is still to be asked for. */
  public static Target unresolved(String folder) {
    return new Target(folder, 0, 0);
  }

  /** The folders that these entries' steps have as {@link #unresolved}. */
  public static Set<String> unresolvedFolders(List<Entry> entries) {
    Set<String> folders = new LinkedHashSet<>();
    for (Entry entry : entries) {
      for (Step step : entry.steps()) {
        if (step.operation() instanceof Operation.Placing placing && placing.to().uidNext() == 0) {
          folders.add(placing.to().mailbox());
        }
      }
    }
    return folders;
  }

  /** The entry with the state of each such folder filled in. */
  public static Entry withTargets(Entry entry, Map<String, Target> targets) {
    Entry withTargets = entry;
    for (int index = 0; index < entry.steps().size(); index++) {
      Step step = entry.steps().get(index);
      if (step.operation() instanceof Operation.Placing placing && placing.to().uidNext() == 0) {
        withTargets =
            withTargets.withStep(
                index,
                step.doing(placing.into(requireNonNull(targets.get(placing.to().mailbox())))));
      }
    }
    return withTargets;
  }
}
