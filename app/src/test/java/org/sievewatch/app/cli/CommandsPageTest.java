package org.sievewatch.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.service.explain.Location;
import org.sievewatch.agent.service.explain.MessageTrace;
import org.sievewatch.agent.service.explain.RuleExplanation;
import org.sievewatch.agent.service.history.EntryView;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.agent.service.lists.MemberView;
import org.sievewatch.agent.service.preview.PreviewedMessage;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.scripts.TestView;
import org.sievewatch.agent.service.status.StatusView;
import org.sievewatch.agent.testing.ImportRules;
import org.sievewatch.app.importer.Translation;
import org.sievewatch.app.setup.Finding;
import org.sievewatch.app.testing.Cli;
import org.sievewatch.engine.runtime.RuleTracer;

/** Holds docs/commands.md to the code. */
class CommandsPageTest {
  private static final Path DOCS = Path.of("../docs");
  private static final String OPTION = "(?<![\\w-])(--?[a-z][a-z-]*)";

  static List<String> commands() {
    String help = Cli.run("--help").out();
    return all(
        "(?m)^  ([a-z-]+)  ", help.substring(help.indexOf("Commands:"), help.indexOf("Examples:")));
  }

  @Test
  void everyCommandHasASection() throws IOException {
    assertThat(all("(?m)^### (.+)", page()))
        .containsExactlyInAnyOrderElementsOf(commands())
        .contains("run");
  }

  @ParameterizedTest
  @MethodSource("commands")
  void itsSectionListsExactlyItsOptions(String command) throws IOException {
    List<String> offered =
        all(
            OPTION,
            String.join(
                " ", all("(?m)^ {2,6}((?:-\\w, )?--[a-z-]+)", Cli.run(command, "--help").out())));
    List<String> shared = options(section("## Shared options"));

    assertThat(offered).contains("--json");
    assertThat(options(section("### " + command)))
        .containsExactlyInAnyOrderElementsOf(
            offered.stream().filter(option -> !shared.contains(option)).toList());
  }

  @Test
  void everyExitCodeIsListed() throws IOException {
    assertThat(all("(?m)^\\| (\\d+) ", section("## Exit codes")))
        .containsExactlyElementsOf(
            Stream.of(Problem.Severity.values())
                .map(each -> String.valueOf(each.exitCode()))
                .toList());
  }

  @Test
  void everyJsonFieldIsNamedAndNoneIsInvented() throws IOException {
    List<String> fields = new ArrayList<>();
    Stream.of(
            EntryView.class,
            MessageTrace.class,
            RuleExplanation.class,
            StatusView.class,
            MemberView.class,
            PreviewedMessage.class,
            TestView.class,
            ScriptService.CheckFinding.class,
            Translation.class)
        .forEach(result -> collectFields(result, fields));
    // The commands that call no service print a record of their own.
    ImportRules.classesOf("org.sievewatch.app.cli").stream()
        .filter(
            type -> type.isRecord() && type.getName().matches(".*(Command|TestBatch|Prompts)\\$.*"))
        .forEach(type -> collectFields(type.reflect(), fields));
    String pages = page() + Files.readString(DOCS.resolve("scripts.md"));

    assertThat(all("[`\"]([a-z_]+)(?=[`\"])", pages)).containsAll(fields);
    for (String table : all("(?m)^\\| Field.*\\n((?:\\|.*\\n)+)", page())) {
      assertThat(fields).containsAll(all("`([a-z_]+)`", firstColumn(table)));
    }
  }

  @Test
  void everyValueOfAJsonFieldIsNamed() throws IOException {
    Stream<Enum<?>[]> kinds =
        Stream.of(
            Run.Kind.values(),
            Decision.Kind.values(),
            Step.Progress.values(),
            AccountStatus.Level.values(),
            Location.Version.values(),
            MemberView.Origin.values(),
            RuleTracer.Result.values(),
            Translation.Status.values(),
            Finding.Status.values());

    assertThat(all("`([a-z_]+)`", page()))
        .containsAll(
            kinds.flatMap(Stream::of).map(value -> value.name().toLowerCase(Locale.ROOT)).toList());
  }

  private static void collectFields(Type type, List<String> fields) {
    if (type instanceof ParameterizedType list) {
      collectFields(list.getActualTypeArguments()[0], fields);
    } else if (type instanceof Class<?> result && result.isRecord()) {
      for (RecordComponent component : result.getRecordComponents()) {
        if (!component.isAnnotationPresent(Json.Omit.class)) {
          if (!component.isAnnotationPresent(Json.Inline.class)) {
            fields.add(component.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT));
          }
          collectFields(component.getGenericType(), fields);
        }
      }
    }
  }

  private static String page() throws IOException {
    return Files.readString(DOCS.resolve("commands.md")).replace("\r\n", "\n");
  }

  private static String section(String heading) throws IOException {
    return page().split(heading + "\n", 2)[1].split("\n#", 2)[0];
  }

  private static List<String> options(String section) {
    return all("`" + OPTION, firstColumn(section));
  }

  private static String firstColumn(String text) {
    return String.join(" ", all("(?m)^\\| ([^|]+)", text));
  }

  private static List<String> all(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(found -> found.group(1)).toList();
  }
}
