package org.sievewatch.engine.runtime;

import java.util.List;

/** Commands in order, until one leaves. */
public final class Block implements Step {
  private final Site[] sites;
  private final Step[] steps;

  public Block(List<Site> sites, List<Step> steps) {
    this.sites = sites.toArray(new Site[0]);
    this.steps = steps.toArray(new Step[0]);
  }

  @Override
  public void run(Run run) {
    for (int i = 0; i < steps.length && !run.leaving(); i++) {
      run.enter(sites[i]);
      steps[i].run(run);
    }
  }
}
