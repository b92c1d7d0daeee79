package org.sievewatch.engine.ext;

import static java.util.Objects.requireNonNull;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Build;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.ScriptFileNames;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Statement;

/** {@code include} (RFC 6609). Each script is compiled once, however often it is included. */
final class IncludeExtension implements Extension {
  private static final String SUFFIX = ScriptFileNames.SUFFIX;
  private static final Object RETURN = new Object();
  private static final Slot<Library> LIBRARY = new Slot<>(Library::new);
  private static final Slot<Progress> PROGRESS = new Slot<>(Progress::new);

  /** An included script. Its body is null while it is compiled, and if its file is missing. */
  private static final class Script {
    @Nullable Statement body;
    boolean open;
  }

  /** The scripts of one compile. */
  private static final class Library {
    final Map<Path, Script> scripts = new HashMap<>();
    int depth = 1;
  }

  /** The scripts of one run. */
  private static final class Progress {
    final Set<Script> seen = new HashSet<>();
    final Set<Script> running = new HashSet<>();
  }

  @Override
  public String capability() {
    return "include";
  }

  @Override
  public void register(Registry registry) {
    registry.globalNamespace("global");
    registry.command(
        Signature.of("include")
            .tag(Tag.flag(":personal").group("location"))
            .tag(Tag.flag(":global").group("location"))
            .tag(Tag.flag(":once"))
            .tag(Tag.flag(":optional"))
            .string("script"),
        IncludeExtension::include);
    registry.command(
        Signature.of("return"),
        call -> {
          call.endsBlock();
          return run -> run.leave(RETURN);
        });
    registry.command(
        Signature.of("global").list("names"),
        call -> {
          call.needs("variables", "global");
          call.arg("names").items().forEach(Arg::declareGlobal);
          return Statement.NOTHING;
        });
  }

  private static Statement include(Call call) {
    Build build = call.build();
    Arg name = call.arg("script");
    Path folder = call.has(":global") ? build.globalScripts() : build.personalScripts();
    Path file = folder == null ? file(Path.of(""), name) : find(build, folder, name);
    if (folder == null) {
      String kind = call.has(":global") ? "global" : "personal";
      return missing(
          call,
          new Fault(
              "no folder of "
                  + kind
                  + " scripts is set, so "
                  + Fault.quote(name.constant())
                  + " is missing",
              call.has(":global") ? "set global_scripts" : ""));
    }
    Path main = build.mainFile();
    boolean once = call.has(":once");
    Fault recursion =
        new Fault(file + " would include itself", "remove this include, or add :once");
    if (main != null && identity(main).equals(identity(file))) {
      return once ? Statement.NOTHING : failing(name, recursion);
    }
    Script script = compile(build, file);
    if (script.body == null && !script.open) {
      return missing(
          call,
          new Fault("the included script " + file + " is missing", "create it, or add :optional"));
    } else if (script.open && !once) {
      name.warn(recursion.text(), recursion.fix());
    }
    return run -> {
      Progress progress = run.state(PROGRESS);
      if (!progress.seen.add(script) && once) {
        return;
      } else if (!progress.running.add(script)) {
        throw recursion;
      }
      checkDepth(progress.running.size());
      run.include(requireNonNull(script.body));
      run.land(RETURN);
      progress.running.remove(script);
    };
  }

  private static Script compile(Build build, Path file) {
    Library library = build.state(LIBRARY);
    Script script = library.scripts.get(identity(file));
    if (script == null) {
      checkDepth(library.depth);
      script = new Script();
      library.scripts.put(identity(file), script);
      library.depth++;
      script.open = true;
      try {
        script.body = build.include(file);
      } finally {
        script.open = false;
        library.depth--;
      }
    }
    return script;
  }

  private static void checkDepth(int including) {
    if (including >= Limits.INCLUDE_DEPTH) {
      throw new Fault(
          "includes nest more than " + Limits.INCLUDE_DEPTH + " deep",
          "include them from the main script");
    }
  }

  private static Statement missing(Call call, Fault fault) {
    return call.has(":optional") ? Statement.NOTHING : failing(call.arg("script"), fault);
  }

  /** RFC 6609 §3.1: these faults are errors only in a run that reaches them. */
  private static Statement failing(Arg name, Fault fault) {
    name.warn(fault.text(), fault.fix());
    return run -> {
      throw fault;
    };
  }

  private static Path identity(Path file) {
    return file.toAbsolutePath().normalize();
  }

  /** A script that an editor has saved under this name, or else the file that the name spells. */
  private static Path find(Build build, Path folder, Arg written) {
    String name = written.constant();
    String saved = ScriptFileNames.fileName(name);
    return ScriptFileNames.isValid(name)
            && !saved.equals(name + SUFFIX)
            && build.exists(folder.resolve(saved))
        ? folder.resolve(saved)
        : file(folder, written);
  }

  /** RFC 5804 §1.6, and no name that leaves the folder. */
  private static Path file(Path folder, Arg written) {
    String name = written.constant();
    String problem = Fault.quote(name) + " cannot name a script";
    if (name.isEmpty()
        || name.codePointCount(0, name.length()) > ScriptFileNames.LONGEST_NAME
        || name.chars()
            .anyMatch(c -> Character.isISOControl(c) || "/\\\u2028\u2029\uFFFD".indexOf(c) >= 0)) {
      throw written.error(problem, "name a file in the scripts' folder, without a path");
    }
    try {
      Path file = Path.of(name.endsWith(SUFFIX) ? name : name + SUFFIX);
      // On Windows, "C:name" has a root.
      return folder.resolve(file.getFileName());
    } catch (InvalidPathException e) {
      throw written.error(problem + " on this system", "use a name in ASCII, or a UTF-8 locale");
    }
  }
}
