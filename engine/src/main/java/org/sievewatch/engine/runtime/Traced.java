package org.sievewatch.engine.runtime;

import org.sievewatch.engine.message.Octets;

/** A test with its place, for errors and for the trail. Of nested tests the innermost is noted. */
public record Traced(Site site, Condition test) implements Condition {
  @Override
  public boolean holds(ScriptRun run) {
    Trail trail = run.trail();
    int depth = trail.depth();
    run.enter(site);
    boolean holds = test.holds(run);
    Octets matched = run.takeMatched();
    if (!holds) {
      trail.dropTo(depth);
    } else if (trail.depth() == depth) {
      trail.hold(site, matched);
    }
    return holds;
  }
}
