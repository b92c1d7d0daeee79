package org.sievewatch.engine.match;

import java.util.BitSet;
import java.util.List;

/** A parsed regular expression over octets. */
sealed interface Expression {
  /** Any one of these octets. */
  record OneOf(BitSet octets) implements Expression {}

  record Sequence(List<Expression> items) implements Expression {}

  record Either(List<Expression> options) implements Expression {}

  /** {@code max} is negative if there is no bound. */
  record Repeat(Expression item, int min, int max) implements Expression {}

  record Group(int number, Expression item) implements Expression {}

  /** What stands on one side of an offset. */
  enum Side {
    EDGE,
    WORD,
    OTHER;

    static Side of(int octet) {
      return octet < 128 && (Character.isLetterOrDigit(octet) || octet == '_') ? WORD : OTHER;
    }
  }

  /** Matches no octet, but only between certain neighbours. */
  enum Anchor implements Expression {
    START,
    END,
    BOUNDARY,
    NO_BOUNDARY,
    WORD_START,
    WORD_END;

    boolean holds(Side before, Side after) {
      boolean boundary = (before == Side.WORD) != (after == Side.WORD);
      return switch (this) {
        case START -> before == Side.EDGE;
        case END -> after == Side.EDGE;
        case BOUNDARY -> boundary;
        case NO_BOUNDARY -> !boundary;
        case WORD_START -> boundary && after == Side.WORD;
        case WORD_END -> boundary && before == Side.WORD;
      };
    }
  }
}
