package org.sievewatch.engine;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LayersTest {
  private static final String ENGINE = "org.sievewatch.engine.";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.sievewatch.engine");

  @ParameterizedTest
  @CsvSource({
    "api, ext compile runtime action message",
    "ext, compile runtime match action message",
    "compile, syntax runtime match action message",
    "runtime, action message",
    "match, message",
    "action, message",
    "syntax, ''",
    "message, ''"
  })
  void importsRunOneWay(String layer, String allowed) {
    assertThat(
            CLASSES.stream()
                .filter(type -> layer(type).equals(layer))
                .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
                .map(dependency -> layer(dependency.getTargetClass()))
                .distinct())
        .contains(layer)
        .isSubsetOf((" " + layer + " " + allowed).split(" "));
  }

  /** Empty for a class from outside the engine. */
  private static String layer(JavaClass type) {
    String name = type.getPackageName();
    return name.startsWith(ENGINE) ? name.substring(ENGINE.length()).split("\\.")[0] : "";
  }

  @Test
  void noPackagesImportEachOther() {
    slices().matching(ENGINE + "(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void theEngineReachesNoNetworkDatabaseOrProcess() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.sql\\..*|java\\.net\\.(.*Socket|InetAddress|URL|http\\..*)|java\\.lang\\.ProcessBuilder|org\\.eclipse\\.angus\\..*")
        .check(CLASSES);
  }

  @Test
  void theApiShowsNoInternalType() {
    assertThat(
            CLASSES.stream()
                .filter(type -> layer(type).equals("api"))
                .flatMap(type -> type.getMembers().stream())
                .filter(
                    member ->
                        member.getModifiers().contains(JavaModifier.PUBLIC)
                            && member.getOwner().getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(member -> member.getAllInvolvedRawTypes().stream())
                .map(LayersTest::layer)
                .distinct())
        .containsExactlyInAnyOrder("api", "");
  }
}
