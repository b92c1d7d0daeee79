package org.sievewatch.agent.service.suggest;

import org.sievewatch.engine.syntax.StringLiteral;

/**
 * Something about a message that a rule can test.
 *
 * @param field the header field that the test reads
 * @param value in lower case, as far as it is ASCII
 */
record Trait(Kind kind, String field, String value) {
  enum Kind {
    /** The field holds the value. */
    LIST,
    /** The field is the value and nothing else. */
    LIST_ALONE,
    SENDER,
    DOMAIN,
    RECIPIENT,
    TAG
  }

  boolean isList() {
    return kind == Kind.LIST || kind == Kind.LIST_ALONE;
  }

  String test() {
    String key = StringLiteral.of(value);
    return switch (kind) {
      case LIST, TAG -> "header :contains " + StringLiteral.of(field) + " " + key;
      case LIST_ALONE -> "header :is " + StringLiteral.of(field) + " " + key;
      case SENDER -> "address :is \"From\" " + key;
      case DOMAIN -> "address :domain :is \"From\" " + key;
      case RECIPIENT -> "address :is [\"To\", \"Cc\"] " + key;
    };
  }

  /** Such as "from ann@example.org". A rule's name cannot hold square brackets. */
  String words() {
    return switch (kind) {
      case LIST, LIST_ALONE -> "list " + listName();
      case SENDER -> "from " + value;
      case DOMAIN -> "from anyone at " + value;
      case RECIPIENT -> "to " + value;
      case TAG -> "tagged " + value.substring(1, value.length() - 1);
    };
  }

  String listName() {
    return value.replaceAll("^.*[<: ]|>$", "");
  }
}
