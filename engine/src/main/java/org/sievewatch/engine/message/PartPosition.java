package org.sievewatch.engine.message;

import java.util.ArrayList;
import java.util.List;

/**
 * Where a part is, in one version of a message and in those edited from it.
 *
 * @param steps from the message down, the index of each child
 * @param enclosures how often the version that the steps start from had been enclosed
 */
public record PartPosition(List<Integer> steps, int enclosures) {
  /** The message itself. */
  public static PartPosition top(Message version) {
    return new PartPosition(List.of(), version.enclosures());
  }

  public PartPosition child(int index) {
    List<Integer> longer = new ArrayList<>(steps);
    longer.add(index);
    return new PartPosition(longer, enclosures);
  }

  /** Each later enclosure has moved the part into the message that its second part holds. */
  List<Integer> stepsIn(Message version) {
    List<Integer> all = new ArrayList<>();
    for (int i = enclosures; i < version.enclosures(); i++) {
      all.addAll(List.of(1, 0));
    }
    all.addAll(steps);
    return all;
  }
}
