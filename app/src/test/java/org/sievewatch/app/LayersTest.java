package org.sievewatch.app;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.ImportRules;

/** The app calls the agent's services. Only setting up reaches past them, to try each adapter. */
class LayersTest {
  private static final String APP = "org.sievewatch.app";
  private static final JavaClasses CLASSES = ImportRules.classesOf(APP);
  private static final String IMPORTS =
      """
      cli.startup: cli cli.terminal demo
      cli: cli.filing cli.preview cli.history cli.lists cli.script cli.setup cli.terminal agent.model
      cli.filing: cli.options cli.terminal demo agent.service.filing agent.service.history
        agent.service.wiring agent.daemon agent.filter.report agent.ports agent.model agent.adapter.net
        console managesieve
      cli.preview: cli.options cli.terminal agent.service.preview agent.service.scripts agent.service.wiring
        agent.model
      cli.history: cli.options cli.terminal agent.service.history agent.service.explain agent.service.status
        agent.service.wiring agent.filter agent.model agent.service.scripts
      cli.lists: cli.options cli.terminal agent.service.lists agent.service.wiring agent.model
      cli.script: cli.options cli.terminal importer agent.service.scripts agent.service.json
        agent.service.suggest agent.service.wiring agent.adapter.files agent.ports agent.model
      cli.setup: cli.options cli.terminal setup agent.adapter.auth agent.adapter.imap agent.ports agent.model
        console
      cli.options: cli.terminal agent.model agent.adapter.files
      cli.terminal: agent.service.json agent.service.wiring agent.model
      demo: agent.daemon agent.filter.report agent.ports agent.service.filing agent.service.wiring
      managesieve: agent.service.editing agent.service.rules agent.service.wiring agent.model agent.ports
      console: agent.filter.report agent.model agent.service.filing agent.service.suggest agent.service.wiring
        agent.service.editing agent.service.drafts agent.service.preview agent.service.lists
        agent.service.rules importer agent.adapter.files agent.service.activity agent.filter
        agent.service.status agent.service.explain agent.service.history agent.service.json agent.ports setup
      setup: agent.service.suggest agent.service.scripts agent.filter.scripts agent.filter.plan
        agent.adapter.imap agent.adapter.smtp agent.adapter.state agent.adapter.programs
        agent.adapter.webhooks agent.adapter.auth agent.adapter.auth.oauth agent.adapter.files
        agent.adapter.net agent.ports agent.model agent.service.wiring agent.service.editing
      importer: agent.model
      """;

  @Test
  void everyPackageImportsOnlyWhatItMay() {
    ImportRules.check(CLASSES, APP, IMPORTS);
  }

  @Test
  void itUsesOnlyWhatTheEngineExports() throws IOException {
    ImportRules.checkUsesOnlyWhatTheEngineExports(CLASSES);
  }

  @ParameterizedTest
  @CsvSource({
    "picocli.., cli",
    "com.icegreen.., demo cli.startup",
    "io.javalin.., console",
    "org.eclipse.jetty.., console",
    "gg.jte.., console"
  })
  void aLibraryHasItsPlace(String library, String places) {
    noClasses()
        .that()
        .resideOutsideOfPackages(
            Stream.of(places.split(" "))
                .map(place -> APP + "." + place + "..")
                .toArray(String[]::new))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(CLASSES);
  }

  @Test
  void onlyTheCommandLinePrints() {
    noClasses()
        .that()
        .resideOutsideOfPackage(APP + ".cli..")
        .should(GeneralCodingRules.ACCESS_STANDARD_STREAMS)
        .check(CLASSES);
  }

  @Test
  void noClassNameStandsTwiceInTheProject() {
    assertThat(
            ImportRules.classesOf("org.sievewatch").stream()
                .filter(JavaClass::isTopLevelClass)
                .map(JavaClass::getSimpleName)
                .filter(name -> !name.endsWith("-info")))
        .contains("Main", "Agent", "SieveScript", "Settings")
        .doesNotHaveDuplicates();
  }
}
