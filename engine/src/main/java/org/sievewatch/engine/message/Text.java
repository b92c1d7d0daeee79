package org.sievewatch.engine.message;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.function.Supplier;

/** Some content of a message: held in memory if it is small, else read anew each time. */
public sealed interface Text {
  /** Its octets. The stream needs no closing. */
  InputStream open();

  /** Content that is small enough to hold. */
  record Held(Octets octets) implements Text {
    @Override
    public InputStream open() {
      return new ByteArrayInputStream(octets.toBytes());
    }
  }

  /** Content that is too large to hold. */
  record Streamed(Supplier<InputStream> opener) implements Text {
    @Override
    public InputStream open() {
      return opener.get();
    }
  }
}
