package org.sievewatch.engine.runtime;

import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;

/** Where a command or test stands. */
public interface Site {
  Place place();

  /** Its line, as a reason that matched nothing. */
  Reason reason();

  /** A script as a whole. */
  record Start(Place place, Reason reason) implements Site {}
}
