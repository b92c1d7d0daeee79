package org.sievewatch.engine.runtime;

import java.util.List;
import org.sievewatch.engine.message.Octets;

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
    for (Branch branch : branches) {
      if (branch.test.holds(run)) {
        if (trail.depth() == depth) {
          trail.hold(branch.site, Octets.EMPTY);
        }
        trail.fire(branch.site);
        branch.block.run(run);
        trail.dropTo(depth);
        return;
      }
    }
  }
}
