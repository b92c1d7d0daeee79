package org.sievewatch.engine.action;

import java.util.List;

/**
 * The flags of one stored copy.
 *
 * @param set what the script gives it
 * @param removed what {@code removeflag} took away; any other flag that the message has stays
 */
public record Flags(List<String> set, List<String> removed) {
  public static final Flags NONE = new Flags(List.of(), List.of());
}
