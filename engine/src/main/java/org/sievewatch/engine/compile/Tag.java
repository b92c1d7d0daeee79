package org.sievewatch.engine.compile;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A tagged argument, declared as data. Its name includes the colon. */
public final class Tag {
  final String name;
  final Kind parameter;
  final List<String> needs = new ArrayList<>();
  final Map<TagHook<?>, Function<Call, ?>> gifts = new HashMap<>();
  String group;

  private Tag(String name, Kind parameter) {
    this.name = name;
    this.parameter = parameter;
    this.group = name;
  }

  public static Tag flag(String name) {
    return new Tag(name, Kind.NONE);
  }

  public static Tag number(String name) {
    return new Tag(name, Kind.NUMBER);
  }

  public static Tag string(String name) {
    return new Tag(name, Kind.STRING);
  }

  public static Tag list(String name) {
    return new Tag(name, Kind.LIST);
  }

  /** Tags of one group exclude each other. */
  public Tag group(String group) {
    this.group = group;
    return this;
  }

  /** This tag is an error without that one. */
  public Tag needs(String tag) {
    needs.add(tag);
    return this;
  }

  /** Where this tag is written, the command is given this at that hook. */
  public <T> Tag gives(TagHook<T> hook, Function<Call, T> gift) {
    gifts.put(hook, gift);
    return this;
  }
}
