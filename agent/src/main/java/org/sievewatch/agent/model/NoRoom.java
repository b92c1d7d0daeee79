package org.sievewatch.agent.model;

import org.sievewatch.engine.message.Unavailable;

/** A disk of this machine cannot take a message for now. Its text says which, and what to do. */
public final class NoRoom extends Unavailable {
  public NoRoom(String text) {
    super(text, null);
  }

  public static NoRoom inTemporaryFolder(String reason) {
    return new NoRoom(
        "it cannot be written to "
            + System.getProperty("java.io.tmpdir")
            + " ("
            + reason
            + "). Make room there, or name another folder with -Djava.io.tmpdir in JAVA_OPTS");
  }
}
