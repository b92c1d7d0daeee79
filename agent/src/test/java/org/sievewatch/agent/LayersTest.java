package org.sievewatch.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.ImportRules;

/** Imports run one way, and each library stays behind the package whose job it serves. */
class LayersTest {
  private static final String AGENT = "org.sievewatch.agent.";
  private static final JavaClasses CLASSES = ImportRules.classesOf("org.sievewatch.agent");

  @ParameterizedTest
  @CsvSource({
    "org.eclipse.angus.mail.imap.., adapter.imap",
    "org.eclipse.angus.mail.iap.., adapter.imap",
    "org.eclipse.angus.mail.smtp.., adapter.smtp",
    "java.sql.., adapter.state"
  })
  void aLibraryHasItsPlace(String library, String place) {
    noClasses()
        .that()
        .resideOutsideOfPackage(AGENT + place + "..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(CLASSES);
  }

  @Test
  void theAgentPrintsNothing() {
    noClasses().should(GeneralCodingRules.ACCESS_STANDARD_STREAMS).check(CLASSES);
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
