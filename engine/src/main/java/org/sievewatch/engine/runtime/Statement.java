package org.sievewatch.engine.runtime;

/** A compiled command, or a block of them. */
@FunctionalInterface
public interface Statement {
  /** For commands whose work is done once they are compiled. */
  Statement NOTHING = run -> {};

  void run(ScriptRun run);
}
