package org.sievewatch.engine.message;

import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** Some content of a message, which may be larger than the heap. */
@FunctionalInterface
public interface Text {
  /** Its octets, from their start. The stream needs no closing. */
  InputStream open();

  /** All of it, if it is small enough to be held; else null. */
  default @Nullable Octets held() {
    return null;
  }
}
