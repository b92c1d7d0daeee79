package org.sievewatch.engine.compile;

import org.sievewatch.engine.syntax.Argument;

/** What an argument must be. */
enum Kind {
  NONE("nothing"),
  NUMBER("a number"),
  STRING("a string"),
  LIST("a string or a list"),
  DOLLAR("a $variable"),
  ANY("a value");

  private final String description;

  Kind(String description) {
    this.description = description;
  }

  String description() {
    return description;
  }

  boolean admits(Argument argument) {
    return this == ANY ? of(argument) != NONE : this == of(argument) || isListOfOne(argument);
  }

  private boolean isListOfOne(Argument argument) {
    return this == LIST && argument instanceof Argument.Quoted;
  }

  static String describe(Argument argument) {
    if (argument instanceof Argument.Tagged tag) {
      return Spelling.cut(tag.name());
    }
    return argument instanceof Argument.Bracketed ? "a list" : of(argument).description;
  }

  private static Kind of(Argument argument) {
    if (argument instanceof Argument.Quoted) {
      return STRING;
    } else if (argument instanceof Argument.Bracketed) {
      return LIST;
    } else if (argument instanceof Argument.Numeral) {
      return NUMBER;
    }
    return argument instanceof Argument.Dollar ? DOLLAR : NONE;
  }
}
