package org.sievewatch.engine.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Value;
import org.sievewatch.engine.runtime.Variables;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Position;

/** One argument of a call, of the kind that the signature asks for. */
public final class Arg {
  private final Unit unit;
  private final Argument argument;
  private final boolean words;
  private @Nullable Value<Octets> text;
  private @Nullable List<Arg> items;

  Arg(Unit unit, Argument argument) {
    this(unit, argument, false);
  }

  private Arg(Unit unit, Argument argument, boolean words) {
    this.words = words;
    this.unit = unit;
    this.argument = argument;
  }

  public boolean isNumber() {
    return argument instanceof Argument.Numeral;
  }

  public boolean isString() {
    return Kind.STRING.admits(argument);
  }

  public long number() {
    return ((Argument.Numeral) argument).value();
  }

  /** The name of a {@code $name}, in lower case. */
  public String dollar() {
    return ((Argument.Dollar) argument).name();
  }

  /** A string, with its variables expanded. */
  public Value<Octets> text() {
    if (text == null) {
      text = here(() -> unit.registry.expansion.apply(this, decoded()));
    }
    return text;
  }

  /** The same, read as UTF-8. */
  public Value<String> string() {
    return as(Octets::toString);
  }

  /** A string, parsed. A {@link Fault} from the parser is a compile error if it is constant. */
  public <T> Value<T> as(Function<Octets, T> parser) {
    return here(() -> text().map(parser));
  }

  /** A list's strings, with their variables expanded. */
  public Value<List<Octets>> texts() {
    return each(Function.identity());
  }

  /** The same, read as UTF-8. */
  public Value<List<String>> strings() {
    return each(Octets::toString);
  }

  /** A list's strings, each parsed as by {@link #as}. */
  public <T> Value<List<T>> each(Function<Octets, T> parser) {
    if (words) {
      return Value.concat(
          items().stream().map(item -> item.as(text -> split(text, parser))).toList());
    }
    List<Value<T>> values = new ArrayList<>();
    for (Arg item : items()) {
      values.add(item.as(parser));
    }
    Value<List<T>> list = Value.all(values);
    if (list.constant() != null) {
      return list;
    }
    // What is made of such a list is made anew each time, constant strings and all.
    long cost = 20 * items().stream().mapToLong(item -> item.written().length() + 1).sum();
    return run -> {
      run.spend(cost);
      return list.get(run);
    };
  }

  /** This list, with each word of its strings as an item for {@link #each} (RFC 5232 §2). */
  public Arg words() {
    return new Arg(unit, argument, true);
  }

  private static <T> List<T> split(Octets text, Function<Octets, T> parser) {
    return Stream.of(text.latin1().split(" "))
        .filter(word -> !word.isEmpty())
        .map(Octets::ofLatin1)
        .map(parser)
        .toList();
  }

  /** A list's strings; a string is a list of one. */
  public List<Arg> items() {
    if (!(argument instanceof Argument.Bracketed list)) {
      return List.of(this);
    }
    if (items == null) {
      items = new ArrayList<>();
      for (Argument item : list.items()) {
        items.add(new Arg(unit, item, words));
      }
    }
    return items;
  }

  /** A string that must not hold variables. */
  public String constant() {
    Octets constant = text().constant();
    if (constant == null) {
      throw error("this string must be constant", "write it without ${...}");
    }
    return constant.toString();
  }

  /** The variable that this string names, to be set. */
  public Variables.Name variable() {
    return here(() -> unit.names.write(decoded().toString()));
  }

  /** The variable that this string names, to be read. */
  public Variables.Name variableRead() {
    return reference(here(this::decoded).toString());
  }

  /** A variable that this string refers to. */
  public Variables.Name reference(String name) {
    return here(() -> unit.names.read(name, argument.at()));
  }

  /** Makes the variable that this string names global from here on. */
  public void declareGlobal() {
    try {
      unit.names.declareGlobal(decoded().toString());
    } catch (Fault fault) {
      throw unit.fail(argument.at(), fault);
    }
  }

  /** Reports an error here. Throw the result to give up the command. */
  public RuntimeException error(String text, String fix) {
    return unit.fail(argument.at(), new Fault(text, fix));
  }

  public void warn(String text, String fix) {
    unit.warning(argument.at(), text, fix);
  }

  String needlesslyEscaped() {
    return unit.source.needlesslyEscaped(argument);
  }

  Position at() {
    return argument.at();
  }

  /** A string as it is written, with no variable expanded. */
  public Octets decoded() {
    return unit.registry.decoding.apply(written());
  }

  private Octets written() {
    return Octets.ofLatin1(((Argument.Quoted) argument).octets());
  }

  private <T> T here(Supplier<T> work) {
    try {
      return work.get();
    } catch (Fault fault) {
      throw unit.fail(argument.at(), fault);
    }
  }
}
