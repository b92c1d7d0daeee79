package org.sievewatch.agent.ports;

import java.io.IOException;
import java.io.InputStream;

/** Octets that may be too many for the heap, and can be read more than once. */
public interface Content {
  long size();

  InputStream open() throws IOException;
}
