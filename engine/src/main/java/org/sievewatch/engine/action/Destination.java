package org.sievewatch.engine.action;

import org.jspecify.annotations.Nullable;

/**
 * A folder, as a script names it.
 *
 * @param specialUse an attribute such as {@code \Junk}, tried before the name (RFC 8579)
 * @param mailboxId an id, tried before the name (RFC 9042)
 * @param computed whether the name was built at run time, and so may come from a sender
 */
public record Destination(
    String name, @Nullable String specialUse, @Nullable String mailboxId, boolean computed) {
  public static Destination named(String name) {
    return new Destination(name, null, null, false);
  }
}
