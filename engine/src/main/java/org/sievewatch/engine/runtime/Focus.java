package org.sievewatch.engine.runtime;

import org.sievewatch.engine.message.Part;

/** The MIME part that a loop has reached, as it is after the edits so far. */
public interface Focus {
  Part part();

  long size();
}
