package org.sievewatch.engine.runtime;

/** A compiled test. */
@FunctionalInterface
public interface Condition {
  /** The compiler knows this one by identity, and so which branches can never run. */
  Condition TRUE = run -> true;

  /** Likewise. */
  Condition FALSE = run -> false;

  boolean holds(ScriptRun run);
}
