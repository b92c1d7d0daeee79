package org.sievewatch.engine.compile;

import java.util.ArrayList;
import java.util.List;

/** What a command or test takes, declared as data. Positional arguments are named, in order. */
public final class Signature {
  record Positional(String name, Kind kind, boolean optional) {}

  enum Tests {
    NONE,
    OPTIONAL,
    ONE,
    LIST
  }

  final String name;
  final List<Tag> tags = new ArrayList<>();
  final List<String> families = new ArrayList<>();
  final List<Positional> positionals = new ArrayList<>();
  Tests tests = Tests.NONE;
  boolean block;

  private Signature(String name) {
    this.name = name;
  }

  public static Signature of(String name) {
    return new Signature(name);
  }

  public Signature tag(Tag tag) {
    tags.add(tag);
    return this;
  }

  /** Takes every tag that is registered for this family, such as {@link Matching#TAGS}. */
  public Signature accepts(String family) {
    families.add(family);
    return this;
  }

  public Signature string(String name) {
    return positional(name, Kind.STRING);
  }

  public Signature list(String name) {
    return positional(name, Kind.LIST);
  }

  public Signature number(String name) {
    return positional(name, Kind.NUMBER);
  }

  /** A {@code $name}. */
  public Signature dollar(String name) {
    return positional(name, Kind.DOLLAR);
  }

  /** A value of any kind. */
  public Signature any(String name) {
    return positional(name, Kind.ANY);
  }

  /** The positional argument just declared may be left out. */
  public Signature optional() {
    Positional last = positionals.remove(positionals.size() - 1);
    positionals.add(new Positional(last.name, last.kind, true));
    return this;
  }

  public Signature test() {
    tests = Tests.ONE;
    return this;
  }

  public Signature optionalTest() {
    tests = Tests.OPTIONAL;
    return this;
  }

  public Signature tests() {
    tests = Tests.LIST;
    return this;
  }

  public Signature block() {
    block = true;
    return this;
  }

  private Signature positional(String name, Kind kind) {
    positionals.add(new Positional(name, kind, false));
    return this;
  }

  String usage() {
    StringBuilder usage = new StringBuilder(name);
    for (Positional positional : positionals) {
      usage.append(positional.optional ? " [<" : " <").append(positional.name);
      usage.append(positional.optional ? ">]" : ">");
    }
    return usage.toString();
  }
}
