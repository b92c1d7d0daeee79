package org.sievewatch.engine.action;

/**
 * Something that a script needs from the account's configuration. Only names that are written out
 * are known before a run.
 *
 * @param name empty for the SMTP server
 */
public record Reference(Kind kind, String name, Place place) {
  /** What is needed. */
  public enum Kind {
    LIST,
    /** A list of which the script asks whether it exists, and so can do without. */
    OPTIONAL_LIST,
    SMTP_SERVER,
    ACCOUNT,
    /** A program that {@code pipe} starts. */
    PROGRAM,
    /** A program that runs while the script decides. */
    DECIDING_PROGRAM,
    WEBHOOK,
    DIRECTORY
  }
}
