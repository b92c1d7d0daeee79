package org.sievewatch.engine.compile;

import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Warns of keys that are legal, but hardly do what their author meant. */
final class Pitfalls {
  private static final Set<String> NAMED_ADDRESSES =
      Set.of("from", "to", "cc", "sender", "reply-to");

  private Pitfalls() {}

  /** For {@code :is}, or else {@code :contains}. */
  static void check(Call call, Arg keys, boolean whole) {
    List<String> headers = headers(call);
    // Spam filters write their score as stars.
    boolean stars = headers.stream().anyMatch(name -> name.contains("spam"));
    boolean addresses =
        whole && call.name().equals("header") && !Collections.disjoint(headers, NAMED_ADDRESSES);
    for (Arg item : keys.items()) {
      String key = item.string().constant();
      if (key == null) {
        continue;
      }
      if (key.contains("*") && !key.contains("**") && !stars) {
        item.warn(
            "* is no wildcard with " + (whole ? ":is" : ":contains") + ": it matches only a star",
            "use :matches");
      } else if (addresses && key.contains("@") && !key.contains("<")) {
        item.warn(
            "header :is compares the whole field, so it misses `Name <address>`",
            "use address :is");
      } else if (key.isEmpty() && !whole && call.leadsTo("discard")) {
        item.warn(
            "every value contains \"\", so this discards all mail that has one",
            "remove the empty key; to test for a field, use exists");
      }
    }
  }

  private static List<String> headers(Call call) {
    List<String> names =
        call.has("header names") ? call.arg("header names").strings().constant() : null;
    return names == null
        ? List.of()
        : names.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
  }
}
