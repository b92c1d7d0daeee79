package org.sievewatch.engine.ext.outside;

import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.runtime.Fault;

/** An argument that names something in the configuration. No sender can choose it. */
final class ConfiguredName {
  private static final int LONGEST = 128;

  private ConfiguredName() {}

  /** Checks the name, and declares that the script needs it. */
  static String of(Call call, String argument, Reference.Kind kind) {
    Arg arg = call.arg(argument);
    String name = arg.constant();
    if (name.isEmpty()
        || name.length() > LONGEST
        || name.chars().anyMatch(c -> c == '/' || Character.isISOControl(c))) {
      throw arg.error(
          Fault.quote(name) + " is not a name from the configuration",
          "write the name that it has there, and no path");
    }
    call.refersTo(kind, name);
    return name;
  }
}
