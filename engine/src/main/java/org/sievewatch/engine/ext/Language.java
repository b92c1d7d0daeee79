package org.sievewatch.engine.ext;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.Build;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Vocabulary;

/** The whole language, and the way to compile a script in it. */
public final class Language {
  private static final Vocabulary VOCABULARY =
      new Vocabulary(new BaseLanguage(), extensions(), new Unsupported());

  private Language() {}

  private static List<Extension> extensions() {
    List<Extension> all =
        new ArrayList<>(
            List.of(
                new FileIntoExtension(),
                new VariablesExtension(),
                new BuiltIn("comparator-i;octet"),
                new BuiltIn("comparator-i;ascii-casemap")));
    all.addAll(ContentExtensions.all());
    all.addAll(DeliveryExtensions.all());
    return List.copyOf(all);
  }

  /** Compiles a file; {@code include :personal} looks in its folder. */
  public static Compilation compile(Path script, @Nullable Path globalScripts) {
    return new Build(VOCABULARY, script.resolveSibling(""), globalScripts).compile(script);
  }

  /** Compiles a script that is in memory; {@code name} stands for it in diagnostics. */
  public static Compilation compile(
      String name, byte[] source, @Nullable Path personalScripts, @Nullable Path globalScripts) {
    return new Build(VOCABULARY, personalScripts, globalScripts).compile(name, source);
  }

  /** What {@code require} accepts, sorted. */
  public static List<String> capabilities() {
    return VOCABULARY.capabilities();
  }

  /** A name for something that the base language has anyway. */
  private record BuiltIn(String capability) implements Extension {
    @Override
    public void register(Registry registry) {}
  }
}
