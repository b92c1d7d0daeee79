package org.sievewatch.agent.service.editing;

import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;

/** A request that the {@link ScriptStore} does not carry out. Nothing has been changed. */
public final class ScriptRefusal extends Failure {
  /** Why not. */
  public enum Kind {
    BAD_NAME,
    NO_SUCH_SCRIPT,
    NAME_TAKEN,
    ACTIVE,
    /** The configuration names the script, or decides which one is active. */
    CONFIGURED,
    TOO_LARGE,
    TOO_MANY
  }

  private final Kind kind;

  ScriptRefusal(Kind kind, String text) {
    super(Problem.Severity.FAILED, text, text, null);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }
}
