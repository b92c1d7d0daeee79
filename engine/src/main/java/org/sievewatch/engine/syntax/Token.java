package org.sievewatch.engine.syntax;

/** One token; {@code end} is the position just behind it. */
record Token(Kind kind, String text, long number, Position at, Position end) {
  enum Kind {
    IDENTIFIER,
    TAG,
    DOLLAR,
    NUMBER,
    STRING,
    PUNCTUATION,
    /** Something that the lexer has reported. */
    BAD,
    END
  }

  boolean is(char punctuation) {
    return kind == Kind.PUNCTUATION && text.charAt(0) == punctuation;
  }

  String describe() {
    return switch (kind) {
      case NUMBER -> "a number";
      case STRING -> "a string";
      case END -> "the end of the script";
      default -> "'" + (text.length() > 40 ? text.substring(0, 40) + "..." : text) + "'";
    };
  }
}
