package org.sievewatch.engine.runtime;

import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;

/** Where a command or test stands, and its line as a reason that matched nothing. */
public record Site(Place place, Reason reason) {}
