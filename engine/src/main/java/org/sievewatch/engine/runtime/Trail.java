package org.sievewatch.engine.runtime;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.message.Octets;

/**
 * The lines that decided. Tests that hold wait on a stack while their branch runs, and become
 * reasons only if it does something.
 */
final class Trail {
  private static final int SHOWN = 200;

  private final List<Site> held = new ArrayList<>();
  private final List<Match> values = new ArrayList<>();
  private final List<Reason> reasons = new ArrayList<>();
  private final Set<Place> fired = new LinkedHashSet<>();
  private int reported;

  int depth() {
    return held.size();
  }

  void hold(Site test, Match matched) {
    held.add(test);
    values.add(matched);
  }

  void dropTo(int depth) {
    for (int i = held.size() - 1; i >= depth; i--) {
      held.remove(i);
      values.remove(i);
    }
    reported = Math.min(reported, depth);
  }

  void fire(Site branch) {
    fired.add(branch.place());
  }

  void decide(Site command) {
    for (; reported < held.size(); reported++) {
      Reason line = held.get(reported).reason();
      Match match = values.get(reported);
      add(
          new Reason(
              line.file(),
              line.line(),
              line.source(),
              shown(match.value()),
              shown(match.key().get())));
    }
    add(command.reason());
  }

  static String shown(Octets value) {
    return Fault.printable(
        value.slice(0, Math.min(value.length(), 4 * SHOWN + 4)).toString(), SHOWN);
  }

  private void add(Reason reason) {
    if (!reasons.isEmpty()) {
      Reason last = reasons.get(reasons.size() - 1);
      if (last.line() == reason.line() && last.file().equals(reason.file())) {
        if (last.matched().isEmpty()) {
          reasons.set(reasons.size() - 1, reason);
        }
        return;
      }
    }
    if (reasons.size() < Limits.LINES) {
      reasons.add(reason);
    }
  }

  List<Reason> reasons() {
    return List.copyOf(reasons);
  }

  List<Place> fired() {
    return List.copyOf(fired);
  }
}
