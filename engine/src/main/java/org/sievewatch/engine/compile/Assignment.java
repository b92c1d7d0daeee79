package org.sievewatch.engine.compile;

import java.util.List;
import java.util.function.UnaryOperator;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Variables;

/** Sets a variable through the modifiers that the call names (RFC 5229 §4). */
public final class Assignment {
  /** The family of {@code :lower}, {@code :length} and the like. */
  public static final String MODIFIERS = "modifiers";

  private record Modifier(int precedence, UnaryOperator<Octets> function) {}

  private static final TagHook<Modifier> MODIFIER = new TagHook<>();

  private final Variables.Name name;
  private final List<Modifier> modifiers;

  /** For a call whose signature accepts {@link #MODIFIERS}. */
  public Assignment(Call call, Arg variable) {
    name = variable.variable();
    modifiers = call.given(MODIFIER);
    modifiers.sort((a, b) -> b.precedence - a.precedence);
  }

  /** A tag to attach to {@link #MODIFIERS}. The highest precedence is applied first. */
  public static Tag modifier(String name, int precedence, UnaryOperator<Octets> function) {
    return Tag.flag(name)
        .group("precedence " + precedence)
        .gives(MODIFIER, call -> new Modifier(precedence, function));
  }

  public void set(ScriptRun run, Octets value) {
    Octets modified = value;
    for (Modifier modifier : modifiers) {
      run.spend(4L * modified.length());
      modified = modifier.function.apply(modified);
    }
    run.variables().set(name, modified);
  }
}
