package org.sievewatch.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Imports run one way, and each library stays behind the package whose job it serves. */
class LayersTest {
  private static final String AGENT = "org.sievewatch.agent.";
  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("org.sievewatch.agent");

  @Test
  void noPackagesImportEachOther() {
    slices().matching(AGENT + "(*)..").should().beFreeOfCycles().check(CLASSES);
  }

  @ParameterizedTest
  @CsvSource({
    "ports, ''",
    "plan, ports",
    "execute, ports plan",
    "pass, ports plan execute lists",
    "imap, ports net",
    "smtp, ports net",
    "state, ports",
    "compose, ports"
  })
  void aLayerKnowsOnlyThoseBelowIt(String layer, String below) {
    Set<String> used = new TreeSet<>();
    CLASSES.stream()
        .filter(type -> type.getPackageName().equals(AGENT + layer))
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .map(dependency -> dependency.getTargetClass().getPackageName())
        .filter(name -> name.startsWith(AGENT))
        .forEach(name -> used.add(name.substring(AGENT.length())));
    assertThat(used).contains(layer).isSubsetOf((layer + " " + below).split(" "));
  }

  @ParameterizedTest
  @CsvSource({
    "org.eclipse.angus.mail.imap.., imap",
    "org.eclipse.angus.mail.iap.., imap",
    "org.eclipse.angus.mail.smtp.., smtp",
    "java.sql.., state",
    "picocli.., cli",
    "com.icegreen.., demo cli.rehearsal",
    "org.sievewatch.agent.cli.., cli"
  })
  void aLibraryHasItsPlace(String library, String places) {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            Stream.of(places.split(" ")).map(place -> AGENT + place + "..").toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(CLASSES);
  }

  @Test
  void onlyTheCommandLinePrints() {
    noClasses()
        .that()
        .resideOutsideOfPackage(AGENT + "cli..")
        .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
        .check(CLASSES);
  }

  @Test
  void thePublicApiShowsNoInnerType() {
    List<String> signatures =
        CLASSES.stream()
            .filter(type -> type.getPackageName().equals(AGENT + "api"))
            .flatMap(type -> Stream.of(type.reflect().getDeclaredMethods()))
            .filter(method -> Modifier.isPublic(method.getModifiers()))
            .map(method -> method.toGenericString().replace(AGENT + "api", ""))
            .toList();
    assertThat(signatures)
        .isNotEmpty()
        .noneMatch(signature -> signature.contains("org.sievewatch"));
  }
}
