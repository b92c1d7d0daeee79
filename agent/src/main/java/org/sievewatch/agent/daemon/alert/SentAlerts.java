package org.sievewatch.agent.daemon.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Set;
import java.util.UUID;

/**
 * The causes that {@code on_error} has been told, for later runs. If this record is lost the alert
 * is repeated, which is safer than dropping it.
 */
interface SentAlerts {
  boolean has(String cause);

  void add(String cause);

  void keepOnly(Set<String> causes);

  /** A cause can hold a sender's text, so only this is stored. */
  static String digest(String text) {
    return UUID.nameUUIDFromBytes(text.getBytes(UTF_8)).toString();
  }
}
