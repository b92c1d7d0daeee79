package org.sievewatch.engine.runtime;

/** A compiled command, or a block of them. */
@FunctionalInterface
public interface Step {
  /** For commands whose work is done once they are compiled. */
  Step NOTHING = run -> {};

  void run(Run run);
}
