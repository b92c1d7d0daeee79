package org.sievewatch.app.importer;

/** The file is not what it should be. */
final class UnreadableFilters extends RuntimeException {
  private final int line;

  UnreadableFilters(int line, String why) {
    super(why);
    this.line = line;
  }

  int line() {
    return line;
  }
}
