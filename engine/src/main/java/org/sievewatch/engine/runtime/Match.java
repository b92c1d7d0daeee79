package org.sievewatch.engine.runtime;

import java.util.function.Supplier;
import org.sievewatch.engine.message.Octets;

/**
 * What has made a test hold.
 *
 * @param key works out which key the value matched. That can take a search, so it is asked only of
 *     a test that decides something.
 */
record Match(Octets value, Supplier<Octets> key) {
  static final Supplier<Octets> NO_KEY = () -> Octets.EMPTY;
  static final Match NONE = new Match(Octets.EMPTY, NO_KEY);
}
