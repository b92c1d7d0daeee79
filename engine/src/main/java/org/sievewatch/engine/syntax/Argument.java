package org.sievewatch.engine.syntax;

import java.util.List;

/** An argument as it was written. */
public sealed interface Argument {
  Position at();

  /** The offset just behind it. */
  int end();

  /** A tag, in lower case and with its colon. */
  record Tagged(String name, Position at, int end) implements Argument {}

  /** A number, with its K, M or G applied. */
  record Numeral(long value, Position at, int end) implements Argument {}

  /** A string, with one character for each octet, and CRLF for each line end. */
  record Quoted(String octets, Position at, int end) implements Argument {}

  /** A string list in brackets. */
  record Bracketed(List<Quoted> items, Position at, int end) implements Argument {}

  /** {@code $name}, which only a dialect gives a meaning. */
  record Dollar(String name, Position at, int end) implements Argument {}
}
