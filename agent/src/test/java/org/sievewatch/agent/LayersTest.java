package org.sievewatch.agent;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.library.GeneralCodingRules;
import java.io.IOException;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.testing.ImportRules;

/** Imports run one way, and each library stays behind the package whose job it serves. */
class LayersTest {
  private static final String AGENT = "org.sievewatch.agent.";
  private static final JavaClasses CLASSES = ImportRules.classesOf("org.sievewatch.agent");

  private static final String IMPORTS =
      """
      api: service.embedded service.filing service.preview service.history service.scripts service.wiring
        daemon filter.report ports model
      service.embedded: model
      service.filing: service.wiring daemon daemon.alert filter filter.select filter.report ports model
        filter.scripts filter.plan
      service.suggest: service.wiring service.scripts service.json filter filter.session filter.plan
        adapter.files ports model
      service.explain: service.history service.scripts service.wiring service.json filter filter.select
        filter.report filter.plan ports model
      service.lists: service.wiring service.json filter adapter.files ports model
      service.status: service.wiring service.json filter ports model service.scripts
      service.activity: model ports service.wiring service.rules filter
      service.drafts: model ports service.rules service.editing service.preview filter filter.plan filter.report
        filter.select filter.session service.wiring
      service.preview: service.history service.wiring service.json filter filter.select filter.report
        filter.scripts filter.plan ports model
      service.history: service.wiring service.json filter.plan ports model
      service.rules: model
      service.editing: filter.scripts model service.scripts adapter.auth ports service.wiring adapter.files
      service.scripts: service.json filter.decide filter.scripts filter.plan adapter.files adapter.programs
        ports model
      service.wiring: adapter.programs adapter.webhooks filter.execute daemon filter filter.decide filter.sink
        filter.session filter.scripts adapter.imap adapter.smtp adapter.state adapter.auth adapter.compose
        adapter.files ports
      service.json:
      daemon: daemon.alert daemon.cluster daemon.metrics filter filter.plan filter.report adapter.state
        adapter.auth adapter.files ports model
      daemon.alert: adapter.programs adapter.webhooks adapter.files ports model
      daemon.cluster: adapter.state ports model
      daemon.metrics: filter model
      filter: filter.lists filter.pass filter.decide filter.select filter.sink filter.session filter.plan
        filter.report filter.scripts adapter.files ports model
      filter.pass: filter.execute filter.lists filter.decide filter.select filter.sink filter.session
        filter.plan filter.report ports model
      filter.decide: filter.lists filter.select filter.sink filter.execute filter.session filter.plan
        filter.report filter.scripts adapter.files ports model
      filter.lists: filter.select filter.sink filter.session filter.plan filter.report ports model
      filter.select: filter.execute filter.session filter.plan filter.report ports model
      filter.sink: filter.execute filter.session filter.plan filter.report ports model
      filter.execute: filter.session filter.plan ports model
      filter.session: filter.plan ports model
      filter.plan: ports model
      filter.report: ports model
      filter.scripts: adapter.files ports model
      adapter.imap: adapter.net ports model
      adapter.smtp: adapter.net ports model
      adapter.state: adapter.files ports model
      adapter.webhooks: adapter.auth ports model
      adapter.auth: adapter.auth.oauth adapter.programs ports model
      adapter.auth.oauth: adapter.files ports model
      adapter.compose: ports
      adapter.programs: ports model
      adapter.net: model adapter.files
      adapter.files: ports model
      ports: model
      model:
      """;

  @Test
  void everyPackageImportsOnlyWhatItMay() {
    ImportRules.check(CLASSES, "org.sievewatch.agent", IMPORTS);
  }

  @Test
  void itUsesOnlyWhatTheEngineExports() throws IOException {
    ImportRules.checkUsesOnlyWhatTheEngineExports(CLASSES);
  }

  @Test
  void whatADryRunUsesHoldsNoPortThatWrites() {
    noClasses()
        .that()
        .resideInAnyPackage(
            AGENT + "filter.pass",
            AGENT + "filter.decide",
            AGENT + "filter.lists",
            AGENT + "filter.select",
            AGENT + "filter.plan",
            AGENT + "service.preview")
        .or()
        .haveSimpleNameStartingWith("DryRun")
        .or()
        .haveSimpleName("ReadOnlyWiring")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(MailSession.class, Journal.class, State.class, Outbox.class)
        .check(CLASSES);
  }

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
            .filter(type -> Modifier.isPublic(type.reflect().getModifiers()))
            .flatMap(type -> Stream.of(type.reflect().getDeclaredMethods()))
            .filter(method -> Modifier.isPublic(method.getModifiers()))
            .map(method -> method.toGenericString().replaceAll("org\\.sievewatch\\.\\w+\\.api", ""))
            .toList();

    assertThat(signatures)
        .isNotEmpty()
        .noneMatch(signature -> signature.contains("org.sievewatch"));
  }
}
