package org.sievewatch.engine.message;

import java.io.IOException;
import java.io.InputStream;

/** Where a message's octets come from. Any method may throw {@link Unavailable}. */
public interface MessageSource {
  /**
   * The header, or at least every field that the program said it reads; the empty line may be
   * missing.
   */
  byte[] header();

  /** The size in octets, with line ends counted as CRLF. */
  long size();

  /** The whole message. Called only when a run reaches for the body, and perhaps several times. */
  InputStream open() throws IOException;
}
