package org.sievewatch.agent.plan;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Operation;
import org.sievewatch.agent.ports.Step;
import org.sievewatch.agent.ports.Target;

/**
 * The steps for one message. A destination that is yet to be looked at stands as {@link #unseen}.
 *
 * @param notes what was left out, and why
 * @param payloads the octets that the steps name
 */
public record Plan(List<Step> steps, List<String> notes, Map<String, Content> payloads) {
  /** A destination whose state is still to be asked for. */
  public static Target unseen(String folder) {
    return new Target(folder, 0, 0);
  }

  /** The folders that these entries' steps have as {@link #unseen}. */
  public static Set<String> unseenFolders(List<Entry> entries) {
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
  public static Entry aimed(Entry entry, Map<String, Target> targets) {
    Entry aimed = entry;
    for (int index = 0; index < entry.steps().size(); index++) {
      Step step = entry.steps().get(index);
      if (step.operation() instanceof Operation.Placing placing && placing.to().uidNext() == 0) {
        aimed =
            aimed.withStep(
                index,
                step.doing(placing.into(requireNonNull(targets.get(placing.to().mailbox())))));
      }
    }
    return aimed;
  }
}
