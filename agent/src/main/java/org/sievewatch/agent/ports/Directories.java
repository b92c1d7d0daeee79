package org.sievewatch.agent.ports;

import java.io.IOException;

/** Writes into the directories that an account's configuration names. */
public interface Directories {
  /**
   * Stores a file, durably and whole or not at all. If a file of this name has the same content, it
   * is saved already; other content gets another name.
   *
   * @param subfolder levels with "/" between them, or empty
   * @return the name that the content has there
   * @throws IOException with a message for the user
   */
  String save(String directory, String subfolder, String name, Content content) throws IOException;
}
