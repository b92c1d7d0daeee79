package org.sievewatch.engine.ext;

import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.match.Collation;

/** A comparator that {@code require "comparator-NAME"} brings (RFC 5228 §2.7.3). */
record ComparatorExtension(String name, Collation collation) implements Extension {
  @Override
  public String capability() {
    return "comparator-" + name;
  }

  @Override
  public void register(Registry registry) {
    registry.comparator(name, collation);
  }
}
