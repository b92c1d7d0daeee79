package org.sievewatch.engine.syntax;

/** Receives what is wrong with a script, so that reading can go on. */
public interface Faults {
  /** {@code fix} is the likely remedy, or empty. */
  void error(Position at, String text, String fix);

  void warning(Position at, String text, String fix);
}
