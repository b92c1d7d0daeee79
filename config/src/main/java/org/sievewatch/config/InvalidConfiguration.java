package org.sievewatch.config;

/** A configuration cannot be used. The message lists every fault, one a line, with its place. */
public final class InvalidConfiguration extends RuntimeException {
  InvalidConfiguration(String faults) {
    super(faults);
  }
}
