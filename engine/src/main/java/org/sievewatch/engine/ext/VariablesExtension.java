package org.sievewatch.engine.ext;

import java.util.List;
import java.util.function.UnaryOperator;
import org.sievewatch.engine.compile.Assignment;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code variables} (RFC 5229). */
final class VariablesExtension implements Extension {
  @Override
  public String capability() {
    return "variables";
  }

  @Override
  public void register(Registry registry) {
    registry.expandStrings(Interpolation::parse);
    registry.command(
        Signature.of("set").accepts(Assignment.MODIFIERS).string("name").string("value"),
        VariablesExtension::set);
    registry.test(
        Signature.of("string").accepts(Matching.TAGS).list("source").list("keys"),
        VariablesExtension::string);
    modifier(registry, ":lower", 40, Octets::toLowerAscii);
    modifier(registry, ":upper", 40, Octets::toUpperAscii);
    modifier(registry, ":lowerfirst", 30, value -> first(value, Octets::toLowerAscii));
    modifier(registry, ":upperfirst", 30, value -> first(value, Octets::toUpperAscii));
    modifier(registry, ":quotewildcard", 20, value -> quote(value, "*?\\"));
    modifier(registry, ":length", 10, VariablesExtension::length);
  }

  private static void modifier(
      Registry registry, String name, int precedence, UnaryOperator<Octets> function) {
    registry.tag(Assignment.modifier(name, precedence, function), Assignment.MODIFIERS);
  }

  private static Statement set(Call call) {
    Assignment assignment = new Assignment(call, call.arg("name"));
    Value<Octets> value = call.arg("value").text();
    return run -> assignment.set(run, value.get(run));
  }

  private static Condition string(Call call) {
    Value<List<Octets>> source = call.arg("source").texts();
    Matching matching = Matching.of(call, call.arg("keys"));
    if (matching.counts()) {
      return run -> matching.count(run, source.get(run).stream().filter(s -> !s.isEmpty()).count());
    }
    return run -> matching.any(run, source.get(run));
  }

  private static Octets first(Octets value, UnaryOperator<Octets> change) {
    return value.isEmpty() ? value : change.apply(value.slice(0, 1)).concat(value.slice(1));
  }

  /** Puts a backslash before each of these characters. */
  static Octets quote(Octets value, String special) {
    StringBuilder quoted = new StringBuilder();
    for (int i = 0; i < value.length(); i++) {
      if (special.indexOf(value.at(i)) >= 0) {
        quoted.append('\\');
      }
      quoted.append((char) value.at(i));
    }
    return Octets.ofLatin1(quoted.toString());
  }

  private static Octets length(Octets value) {
    String text = value.toString();
    return Octets.of(Integer.toString(text.codePointCount(0, text.length())));
  }
}
