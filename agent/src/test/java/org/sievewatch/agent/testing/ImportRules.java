package org.sievewatch.agent.testing;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Holds a module's packages to a table of what each may import. */
public final class ImportRules {
  private ImportRules() {}

  /**
   * Each line of the table is a package below {@code root}, a colon, and the packages that it may
   * import. Every package must have a line, and may name only packages whose line is further down
   * or that belong to another module, so imports cannot run in a circle.
   */
  public static void check(JavaClasses classes, String root, String table) {
    Map<String, Set<String>> allowed = new LinkedHashMap<>();
    for (String line : table.split("\\n(?! )")) {
      String[] sides = line.split(":", 2);
      Set<String> imports = new TreeSet<>(List.of(sides[1].strip().split("\\s+")));
      assertThat(imports)
          .as("what %s imports stands below it", sides[0])
          .noneMatch(allowed::containsKey);
      allowed.put(sides[0], imports);
    }
    Map<String, Set<String>> used = new TreeMap<>();
    for (JavaClass type : classes) {
      Set<String> imports = used.computeIfAbsent(shortName(type, root), unused -> new TreeSet<>());
      type.getDirectDependenciesFromSelf().stream()
          .map(dependency -> dependency.getTargetClass().getBaseComponentType())
          .filter(
              target ->
                  target.getPackageName().matches("org\\.sievewatch\\.(agent|app)\\..*")
                      && !target.getPackageName().equals(type.getPackageName()))
          .forEach(target -> imports.add(shortName(target, root)));
    }
    assertThat(used.keySet()).containsExactlyInAnyOrderElementsOf(allowed.keySet());
    used.forEach(
        (name, imports) ->
            assertThat(imports).as("what %s imports", name).isSubsetOf(allowed.get(name)));
  }

  /**
   * The engine's module descriptor is not enforced on the class path, so this holds others to it.
   */
  public static void checkUsesOnlyWhatTheEngineExports(JavaClasses classes) throws IOException {
    List<String> exported =
        Pattern.compile("exports ([\\w.]+)")
            .matcher(Files.readString(Path.of("../engine/src/main/java/module-info.java")))
            .results()
            .map(found -> found.group(1))
            .toList();
    assertThat(
            classes.stream()
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .map(dependency -> dependency.getTargetClass().getPackageName())
                .filter(name -> name.startsWith("org.sievewatch.engine"))
                .distinct())
        .isNotEmpty()
        .isSubsetOf(exported);
  }

  private static String shortName(JavaClass type, String root) {
    String name = type.getPackageName();
    return name.substring((name.startsWith(root + ".") ? root + "." : "org.sievewatch.").length());
  }

  /** The product's classes in and below this package. */
  public static JavaClasses classesOf(String root) {
    return new ClassFileImporter()
        .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
        .withImportOption(location -> !location.contains("-tests.jar"))
        // The build generates these from the templates.
        .withImportOption(location -> !location.contains("/console/templates/"))
        .importPackages(root);
  }
}
