package org.sievewatch.engine.api;

import java.util.List;

/** A script does not compile. The message shows each error with its line and the likely fix. */
public final class InvalidScriptException extends Exception {
  private static final long serialVersionUID = 1;

  /** The errors. */
  private final List<ScriptFault> errors;

  InvalidScriptException(String message, List<ScriptFault> errors) {
    super(message);
    this.errors = errors;
  }

  /** {@return the errors in script order; at least one} */
  public List<ScriptFault> errors() {
    return errors;
  }
}
