package org.sievewatch.agent.adapter.state;

/** The few words of SQL that differ. */
enum Dialect {
  // The words stand in the index too, so that a search never reads the much wider table.
  SQLITE("INTEGER", "BLOB", ", at, run, words", "instr(words, ?) > 0"),
  // An index row holds at most a third of a page here, which the words may exceed.
  POSTGRESQL("BIGINT", "BYTEA", ", at, run", "position(? IN words) > 0");

  final String rowId;
  final String octets;
  final String searched;
  final String hasWord;

  Dialect(String rowId, String octets, String searched, String hasWord) {
    this.rowId = rowId;
    this.octets = octets;
    this.searched = searched;
    this.hasWord = hasWord;
  }
}
