package org.sievewatch.engine.runtime;

import java.util.List;
import java.util.stream.Stream;

/** An {@code if} with its {@code elsif} and {@code else} branches (RFC 5228 §3.1). */
public final class Choice implements Statement {
  /** One branch; the test of an {@code else} always holds. */
  public record Branch(Site site, Condition test, Statement block) {}

  private final Branch[] branches;

  public Choice(List<Branch> branches) {
    this.branches = branches.toArray(new Branch[0]);
  }

  @Override
  public void run(ScriptRun run) {
    Trail trail = run.trail();
    int depth = trail.depth();
    RuleTracer tracer = run.tracer();
    for (int i = 0; i < branches.length; i++) {
      Branch branch = branches[i];
      if (tracer != null) {
        tracer.beginBranch(branch.site);
      }
      boolean holds = branch.test.holds(run);
      if (tracer != null) {
        tracer.endBranch(holds);
      }
      if (holds) {
        if (trail.depth() == depth) {
          trail.hold(branch.site, Match.NONE);
        }
        trail.fire(branch.site);
        branch.block.run(run);
        trail.dropTo(depth);
        if (tracer != null) {
          tracer.leaveBranch(
              branch.site, Stream.of(branches).skip(i + 1L).map(Branch::site).toList());
        }
        return;
      }
    }
  }
}
