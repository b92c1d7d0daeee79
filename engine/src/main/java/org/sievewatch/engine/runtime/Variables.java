package org.sievewatch.engine.runtime;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Octets;

/** The variables that a run sees at this moment (RFC 5229, RFC 6609 §3.4). */
public final class Variables {
  /** A variable; its name is in lower case. */
  public record Name(String name, boolean global) {}

  private final Map<String, Octets> globals;
  private final Map<String, Octets> locals = new HashMap<>();
  private List<Octets> matches = List.of();
  private @Nullable Supplier<List<Octets>> pendingMatches;

  Variables(Map<String, Octets> globals) {
    this.globals = globals;
  }

  /** What an included script starts with: the global variables alone. */
  Variables forInclude() {
    return new Variables(globals);
  }

  public Octets get(Name name) {
    return (name.global ? globals : locals).getOrDefault(name.name, Octets.EMPTY);
  }

  public void set(Name name, Octets value) {
    (name.global ? globals : locals).put(name.name, cut(value));
  }

  /** {@code ${0}}, {@code ${1}} and so on. */
  public Octets match(int index) {
    if (pendingMatches != null) {
      setMatches(pendingMatches.get());
    }
    return index < matches.size() ? cut(matches.get(index)) : Octets.EMPTY;
  }

  public void setMatches(List<Octets> matches) {
    this.matches = matches;
    this.pendingMatches = null;
  }

  /** Most matches are never read, and splitting one costs more than finding it. */
  public void setMatchesLazily(Supplier<List<Octets>> matches) {
    this.pendingMatches = matches;
  }

  /** RFC 5229 §6: too long a value is cut, between two characters, and is no error. */
  private static Octets cut(Octets value) {
    int end = Limits.VARIABLE_SIZE;
    if (value.length() <= end) {
      return value;
    }
    while (end > Limits.VARIABLE_SIZE - 3 && (value.at(end) & 0xC0) == 0x80) {
      end--;
    }
    return value.slice(0, end);
  }
}
