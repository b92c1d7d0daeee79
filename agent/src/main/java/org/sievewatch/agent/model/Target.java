package org.sievewatch.agent.model;

/**
 * A destination, as it stood when a step was planned: whatever the step puts there has {@code
 * uidNext} or above.
 *
 * @param uidValidity 0 if the folder did not exist
 * @param created whether the step has created it, and then learned its UIDVALIDITY
 */
public record Target(String mailbox, long uidValidity, long uidNext, boolean created) {
  public Target(String mailbox, long uidValidity, long uidNext) {
    this(mailbox, uidValidity, uidNext, false);
  }

  /** Whether the step has to create it, or has done so. */
  public boolean isNew() {
    return created || (uidValidity == 0 && uidNext == 1);
  }

  /** A folder that does not exist, or of which the server will not tell. */
  public static Target unknown(String mailbox) {
    return new Target(mailbox, 0, 1);
  }
}
