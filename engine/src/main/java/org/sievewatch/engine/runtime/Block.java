package org.sievewatch.engine.runtime;

import java.util.List;

/** Commands in order, until one leaves. */
public final class Block implements Statement {
  private final Site[] sites;
  private final Statement[] steps;

  public Block(List<Site> sites, List<Statement> steps) {
    this.sites = sites.toArray(new Site[0]);
    this.steps = steps.toArray(new Statement[0]);
  }

  @Override
  public void run(ScriptRun run) {
    RuleTracer tracer = run.tracer();
    for (int i = 0; i < steps.length && !run.leaving(); i++) {
      run.enter(sites[i]);
      if (tracer != null && !(steps[i] instanceof Choice)) {
        tracer.command(sites[i]);
      }
      steps[i].run(run);
      if (tracer != null && run.leaving()) {
        tracer.passOver(List.of(sites).subList(i + 1, sites.length));
      }
    }
  }
}
