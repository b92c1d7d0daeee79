package org.sievewatch.agent.filter.plan;

import org.sievewatch.agent.model.SafeText;

/** A folder that a message cannot be filed into. It counts as the script's error. */
public final class BadFolder extends RuntimeException {
  private static final int SHOWN = 80;

  public BadFolder(String name, String fault) {
    super(
        "the folder \""
            + SafeText.line(name.length() > SHOWN ? name.substring(0, SHOWN) + "…" : name)
            + "\" "
            + fault,
        null,
        false,
        false);
  }
}
