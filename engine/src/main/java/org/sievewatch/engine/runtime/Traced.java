package org.sievewatch.engine.runtime;

/** A test with its place, for errors and for the trail. Of nested tests the innermost is noted. */
public record Traced(Site site, Condition test) implements Condition {
  @Override
  public boolean holds(ScriptRun run) {
    Trail trail = run.trail();
    int depth = trail.depth();
    run.enter(site);
    RuleTracer tracer = run.tracer();
    if (tracer != null) {
      tracer.beginTest(site);
    }
    boolean holds = test.holds(run);
    Match matched = run.takeMatched();
    if (tracer != null) {
      tracer.endTest(holds);
    }
    if (!holds) {
      trail.dropTo(depth);
    } else if (trail.depth() == depth) {
      trail.hold(site, matched);
    }
    return holds;
  }
}
