package org.sievewatch.engine.runtime;

/** Every limit of the language. The manual lists them, and a test holds it to these values. */
public final class Limits {
  /** Octets in one script. */
  public static final int SCRIPT_SIZE = 4 << 20;

  /** Octets in a script and all that it includes. */
  public static final int PROGRAM_SIZE = 16 << 20;

  /** Levels of blocks, and of tests, in one script. */
  public static final int NESTING = 64;

  /** Scripts in one program. */
  public static final int INCLUDES = 255;

  /** Levels of includes, the main script among them. */
  public static final int INCLUDE_DEPTH = 10;

  /** Errors that one compile reports, and as many warnings. */
  public static final int DIAGNOSTICS = 20;

  /** Variables that one script names. */
  public static final int VARIABLES = 1024;

  /** The number of the last match variable. */
  public static final int MATCH_VARIABLES = 99;

  /** Octets in a variable; more are cut off (RFC 5229 §6). */
  public static final int VARIABLE_SIZE = 64 << 10;

  /** Octets in a string that is built, or read whole, at run time. */
  public static final int STRING_SIZE = 4 << 20;

  /** Octets in a {@code :matches} or {@code :regex} key. */
  public static final int PATTERN_SIZE = 16 << 10;

  /** Bytes that the compiled patterns of one program hold, by estimate. */
  public static final int PATTERN_MEMORY = 48 << 20;

  /** Octets in a folder's name. */
  public static final int MAILBOX_SIZE = 1024;

  /** Flags on one copy. */
  public static final int FLAGS = 256;

  /** Distinct actions for one message. */
  public static final int ACTIONS = 64;

  /** Addresses that one message is redirected to. */
  public static final int REDIRECTS = 10;

  /** Starts of a program in one run, since a sender decides how often a loop repeats. */
  public static final int PROGRAM_STARTS = 64;

  /** Files of one {@code save}. */
  public static final int SAVED_FILES = 200;

  /** Lines that one run logs, and that it gives as reasons; more are left out. */
  public static final int LINES = 100;

  /** The work of one run, in about the cost of looking at one octet. */
  public static final long WORK = 500_000_000;

  /** Further work for each octet of the message. */
  public static final long WORK_PER_OCTET = 50;

  private Limits() {}
}
