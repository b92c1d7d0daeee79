package org.sievewatch.agent.ports;

import java.util.Map;

/**
 * How a server answered a command.
 *
 * @param code the response code in upper case, such as {@code OVERQUOTA}; else empty
 * @param text the server's own words
 * @param placed from COPYUID, each source UID's new UID; from APPENDUID, the new UID under key 0.
 *     Some servers pair them wrongly, so a new UID is only a hint. Empty if the server named none.
 * @param uidValidity the destination's, from the same response code; else 0
 */
public record Reply(
    Status status, String code, String text, Map<Long, Long> placed, long uidValidity) {
  public static final Reply OK = new Reply(Status.OK, "", "", Map.of(), 0);

  /** Stands as the code where a server says in words that a folder takes no further keyword. */
  public static final String TOO_MANY_KEYWORDS = "TOOMANYKEYWORDS";

  /**
   * Permanent refusals are CANNOT, NOPERM, TOOBIG, a name that the server calls invalid, and a BAD
   * that is neither throttling nor a lost login.
   */
  public enum Status {
    OK,
    REFUSED_FOR_NOW,
    REFUSED_PERMANENTLY
  }

  public boolean ok() {
    return status == Status.OK;
  }
}
