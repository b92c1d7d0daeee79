package org.sievewatch.engine.message;

import java.io.InputStream;

/** Some content of a message, which may be larger than the heap. */
@FunctionalInterface
public interface Text {
  /** Its octets, from their start. The stream needs no closing. */
  InputStream open();
}
