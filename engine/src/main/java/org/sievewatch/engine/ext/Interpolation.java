package org.sievewatch.engine.ext;

import java.util.ArrayList;
import java.util.List;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;
import org.sievewatch.engine.runtime.Variables;

/** A string with {@code ${name}} in it (RFC 5229 §3). */
record Interpolation(List<Value<Octets>> parts) implements Value<Octets> {
  static Value<Octets> parse(Arg arg, Octets string) {
    String text = string.latin1();
    List<Value<Octets>> parts = new ArrayList<>();
    int done = 0;
    for (int open = text.indexOf("${"); open >= 0; open = text.indexOf("${", open + 2)) {
      int close = open + 2;
      while (close < text.length() && isNameCharacter(text.charAt(close))) {
        close++;
      }
      String name = text.substring(open + 2, close);
      if (text.startsWith("}", close) && isReference(name)) {
        parts.add(Value.of(string.slice(done, open)));
        parts.add(reference(arg, name));
        done = close + 1;
      }
    }
    if (parts.isEmpty()) {
      return Value.of(string);
    }
    parts.add(Value.of(string.slice(done)));
    return new Interpolation(List.copyOf(parts));
  }

  private static boolean isNameCharacter(char c) {
    return c < 128 && (Character.isLetterOrDigit(c) || c == '_' || c == '.');
  }

  /** Anything else between the braces stands for itself. */
  private static boolean isReference(String name) {
    String[] levels = name.split("\\.", -1);
    for (String level : levels) {
      if (level.isEmpty() || (Character.isDigit(level.charAt(0)) && !isNumber(level))) {
        return false;
      }
    }
    return levels.length == 1 || !isNumber(levels[0]);
  }

  private static boolean isNumber(String name) {
    return name.chars().allMatch(Character::isDigit);
  }

  private static Value<Octets> reference(Arg arg, String name) {
    if (!isNumber(name)) {
      Variables.Name variable = arg.reference(name);
      return run -> run.variables().get(variable);
    }
    int number = 0;
    for (int i = 0; i < name.length(); i++) {
      number = number * 10 + name.charAt(i) - '0';
      if (number > Limits.MATCH_VARIABLES) {
        throw new Fault("the last match variable is ${" + Limits.MATCH_VARIABLES + "}");
      }
    }
    int index = number;
    return run -> run.variables().match(index);
  }

  @Override
  public Octets get(ScriptRun run) {
    StringBuilder text = new StringBuilder();
    for (Value<Octets> part : parts) {
      text.append(part.get(run).latin1());
      if (text.length() > Limits.STRING_SIZE) {
        throw new Fault("this string grows past " + (Limits.STRING_SIZE >> 20) + " MiB");
      }
    }
    // The charge covers what is then made of the string, such as a pattern.
    run.spend(20L * (text.length() + parts.size()));
    return Octets.ofLatin1(text.toString());
  }
}
