package org.sievewatch.agent.adapter.state;

/** The few words of SQL that differ. */
enum Dialect {
  SQLITE("INTEGER", "BLOB", "instr(%s, ?) > 0"),
  POSTGRESQL("BIGINT", "BYTEA", "position(? IN %s) > 0");

  final String rowId;
  final String octets;
  private final String contains;

  Dialect(String rowId, String octets, String contains) {
    this.rowId = rowId;
    this.octets = octets;
    this.contains = contains;
  }

  /** The condition that this column holds the next value somewhere. */
  String contains(String column) {
    return contains.replace("%s", column);
  }
}
