package org.sievewatch.app.setup;

/**
 * What one of the doctor's steps found.
 *
 * @param account empty for a step that concerns them all
 * @param exitCode what the step adds to the command's exit code
 */
public record Finding(String account, String step, Status status, String text, int exitCode) {
  /** A warning stops no filing; a step is skipped when it has nothing to try. */
  public enum Status {
    OK,
    WARNING,
    FAILED,
    SKIPPED
  }
}
