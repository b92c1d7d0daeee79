package org.sievewatch.agent.ports;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What SELECT, EXAMINE or STATUS said. If the reply is a refusal, the rest is empty.
 *
 * @param uidNext 0 if the server gives none
 * @param permanentFlags in lower case, {@code \*} included; null if the server does not say, which
 *     allows any
 * @param mailboxId RFC 8474; else empty
 */
public record FolderState(
    Reply reply,
    long uidValidity,
    long uidNext,
    @Nullable Set<String> permanentFlags,
    String mailboxId) {

  /** One above the highest of these ascending UIDs, which can stand in for a UIDNEXT. */
  public static long uidAbove(List<Long> uids) {
    return uids.isEmpty() ? 1 : uids.get(uids.size() - 1) + 1;
  }
}
