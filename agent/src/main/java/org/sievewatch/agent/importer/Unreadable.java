package org.sievewatch.agent.importer;

/** The file is not what it should be. */
final class Unreadable extends RuntimeException {
  private final int line;

  Unreadable(int line, String why) {
    super(why);
    this.line = line;
  }

  int line() {
    return line;
  }
}
