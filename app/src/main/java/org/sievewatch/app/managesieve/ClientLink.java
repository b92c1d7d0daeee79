package org.sievewatch.app.managesieve;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;

/** What a session needs of its connection. The streams are new ones once TLS has started. */
interface ClientLink {
  InputStream in();

  OutputStream out();

  /** Whether a password may be sent: under TLS, or on loopback. */
  boolean isPrivate();

  boolean canStartTls();

  /** Drops all that the client has sent so far, answers OK, and shakes hands. */
  void startTls() throws IOException;

  /** Ends the input after this time, unless it is called again before. */
  void endAfter(Duration time);

  boolean timedOut();
}
