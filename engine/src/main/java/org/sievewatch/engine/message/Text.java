package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Some content of a message, which may be larger than the heap. */
@FunctionalInterface
public interface Text {
  /** Its octets, from their start. The stream needs no closing. */
  InputStream open();

  /** Counts its octets, by reading them. */
  default long count() {
    try (InputStream in = open()) {
      return in.transferTo(OutputStream.nullOutputStream());
    } catch (IOException e) {
      throw Unavailable.reading(e);
    }
  }

  /** All of it, if it is small enough to be held; else null. */
  default @Nullable Octets held() {
    return null;
  }
}
