package org.sievewatch.engine.compile;

import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Variables;
import org.sievewatch.engine.syntax.Position;

/** The variables that one script names (RFC 5229 §3, RFC 6609 §3.4). */
final class Names {
  private static final Slot<Set<String>> GLOBALS_SET = new Slot<>(HashSet::new);

  private final Unit unit;
  private final Set<String> globals = new HashSet<>();
  private final Set<String> set = new HashSet<>();
  private final Set<String> read = new HashSet<>();

  Names(Unit unit) {
    this.unit = unit;
  }

  Variables.Name write(String written) {
    Variables.Name name = resolve(written);
    Set<String> names = setNames(name);
    if (names.add(name.name()) && names.size() > Limits.VARIABLES) {
      throw new Fault("more than " + Limits.VARIABLES + " variables are set");
    }
    return name;
  }

  Variables.Name read(String written, Position at) {
    Variables.Name name = resolve(written);
    if (read.add(written)) {
      unit.build.checkLast(
          () -> {
            Set<String> names = setNames(name);
            if (!names.contains(name.name()) && unit.build.takesWarnings()) {
              unit.warning(
                  at,
                  "the variable " + Fault.quote(written) + " is never set, so it is always empty",
                  Spelling.suggest(name.name(), names));
            }
          });
    }
    return name;
  }

  void declareGlobal(String written) {
    if (!isIdentifier(written)) {
      throw invalid(written);
    }
    String name = written.toLowerCase(Locale.ROOT);
    if (set.contains(name)) {
      throw new Fault(
          Fault.quote(written) + " has been set as a local variable already",
          "move global above its first use");
    }
    globals.add(name);
  }

  private Set<String> setNames(Variables.Name name) {
    return name.global() ? unit.build.state(GLOBALS_SET) : set;
  }

  private Variables.Name resolve(String written) {
    String name = written.toLowerCase(Locale.ROOT);
    int dot = name.indexOf('.');
    if (dot > 0 && !name.substring(0, dot).equals(unit.registry.globalNamespace)) {
      throw new Fault(
          "unknown namespace in the variable " + Fault.quote(written),
          "the only one is \"global\", which needs `require \"include\";`");
    }
    if (dot == 0 || !isIdentifier(written.substring(written.indexOf('.') + 1))) {
      throw invalid(written);
    }
    return new Variables.Name(name.substring(dot + 1), dot > 0 || globals.contains(name));
  }

  private static Fault invalid(String written) {
    return new Fault(
        Fault.quote(written) + " cannot name a variable",
        "use letters, digits and _, and no digit first");
  }

  private static boolean isIdentifier(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (c > 127 || !(Character.isLetter(c) || c == '_' || (i > 0 && Character.isDigit(c)))) {
        return false;
      }
    }
    return !name.isEmpty();
  }
}
