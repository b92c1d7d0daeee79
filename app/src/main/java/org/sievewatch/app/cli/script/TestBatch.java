package org.sievewatch.app.cli.script;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.agent.service.scripts.Expectation;
import org.sievewatch.agent.service.scripts.ScriptFile;
import org.sievewatch.agent.service.scripts.TestResult;
import org.sievewatch.agent.service.scripts.TestSurroundings;
import org.sievewatch.agent.service.scripts.TestView;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.TextFile;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Unavailable;

/** {@code test --batch}: a case on each line, and a result for each case. */
final class TestBatch {
  /** {@code echoed} is the case's id and message, as they were written. */
  private record Line(
      @Json.Inline Map<String, JsonElement> echoed,
      @Json.Inline TestView result,
      @Json.OmitNull @Nullable Boolean passed) {}

  private static final List<String> KEYS =
      List.of(
          "id",
          "script",
          "message",
          "from",
          "to",
          "now",
          "global_scripts",
          "folders",
          "flags",
          "lists",
          "expect");

  private final LoadingCache<ScriptFile, Compilation> compiled =
      Caffeine.newBuilder().maximumSize(256).executor(Runnable::run).build(ScriptFile::compile);
  private final Set<String> knownKeys = new HashSet<>(KEYS);
  private final Shell shell;
  private final Path file;
  private final TestSurroundings surroundings;
  private final @Nullable Path globalScripts;
  private final boolean explain;
  private int code;

  TestBatch(
      Shell shell,
      Path file,
      TestSurroundings surroundings,
      @Nullable Path globalScripts,
      boolean explain) {
    this.shell = shell;
    this.file = file;
    this.surroundings = surroundings;
    this.globalScripts = globalScripts;
    this.explain = explain;
  }

  /** Returns the exit code: 0 if every case was run, and none has failed. */
  int run() {
    String text;
    try {
      byte[] bytes =
          file.toString().equals("-") ? shell.in().readAllBytes() : Files.readAllBytes(file);
      text = TextFile.decode(bytes, file.toString());
    } catch (IOException e) {
      throw Failure.misconfigured("cannot read " + file + ": " + Failure.reason(e));
    }
    if (text.isBlank()) {
      shell.complain(file + ": warning: it holds no case, so nothing was tested.");
    }
    int number = 0;
    for (Iterator<String> lines = text.lines().iterator(); lines.hasNext(); ) {
      String line = lines.next();
      number++;
      if (!line.isBlank()) {
        run(line, new Place(file.toString(), number, 1));
      }
    }
    return code;
  }

  private void run(String line, Place place) {
    TestResult tested;
    Expectation expected = null;
    boolean isTest = false;
    Map<String, JsonElement> echoed = new LinkedHashMap<>();
    try {
      JsonObject given = parse(line, place);
      echoed.put("id", given.get("id"));
      echoed.put("message", given.get("message"));
      isTest = given.has("expect");
      expected = isTest ? Expectation.of(given.get("expect")) : null;
      tested = decide(given, place);
    } catch (Failure | Unavailable | InvalidPathException wrong) {
      tested = TestResult.failed("run", place, notRun(place, String.valueOf(wrong.getMessage())));
    }
    TestView result = TestView.of(tested, explain);
    boolean passed = expected != null && expected.metBy(result);
    shell.json(new Line(echoed, result, isTest ? passed : null));
    if (expected != null && !passed) {
      failed(place, echoed.get("id"), expected, result);
    }
  }

  private void failed(
      Place place, @Nullable JsonElement id, Expectation expected, TestView result) {
    code = Math.max(code, Problem.Severity.FAILED.exitCode());
    TestView.ErrorView error = result.error();
    shell.complain(
        place.file()
            + ":"
            + place.line()
            + ": "
            + (id == null ? "this case" : id)
            + " has failed"
            + "\n  expected  "
            + expected.actions().stream()
                .map(JsonObject::toString)
                .collect(Collectors.joining(",", "[", "]"))
            + "\n  got       "
            + (error == null
                ? Expectation.got(result)
                : SafeText.line("an error at " + error.place() + ": " + error.text())));
  }

  private String notRun(Place place, String why) {
    code = Problem.Severity.MISCONFIGURED.exitCode();
    shell.complain(place.file() + ":" + place.line() + ": " + why);
    return why;
  }

  private JsonObject parse(String line, Place place) {
    JsonObject given;
    try {
      given = JsonParser.parseString(line).getAsJsonObject();
    } catch (JsonParseException | IllegalStateException notAnObject) {
      throw Failure.misconfigured(
          "this is not a case. Write each on one line, as {\"script\":\"a.sieve\",\"message\":\"a.eml\"}.");
    }
    for (String key : given.keySet()) {
      if (knownKeys.add(key)) {
        shell.complain(
            place.file()
                + ":"
                + place.line()
                + ": warning: \""
                + key
                + "\" is ignored; the keys are "
                + String.join(", ", KEYS)
                + ".");
      }
    }
    return given;
  }

  private TestResult decide(JsonObject given, Place place) {
    String global = text(given, "global_scripts");
    ScriptFile source =
        new ScriptFile(
            path(given, "script"), global == null ? globalScripts : file.resolveSibling(global));
    Path mail = path(given, "message");
    TestSurroundings here =
        surroundings
            .with(text(given, "from"), text(given, "to"), text(given, "now"))
            .withMailbox(texts(given, "folders"), texts(given, "flags"), lists(given));
    Compilation script = compiled.get(source);
    if (script.program() == null && source.severity() != Problem.Severity.FAILED) {
      notRun(place, script.diagnostics().get(0).text());
    }
    try {
      return TestResult.of(script, here, Message.of(mail));
    } catch (IOException e) {
      throw Failure.misconfigured("cannot read " + mail + ": " + Failure.reason(e) + ".");
    }
  }

  private Path path(JsonObject given, String key) {
    String path = text(given, key);
    if (path == null) {
      throw Failure.misconfigured("this case has no \"" + key + "\". Add the path of a file.");
    }
    return file.resolveSibling(path);
  }

  private Map<String, Path> lists(JsonObject given) {
    JsonElement lists = given.get("lists");
    if (lists == null || lists.isJsonNull()) {
      return Map.of();
    }
    if (!lists.isJsonObject()) {
      throw Failure.misconfigured(
          "\"lists\" must give each list a file, as in {\"vip\":\"vip.txt\"}.");
    }
    return lists.getAsJsonObject().keySet().stream()
        .collect(Collectors.toMap(name -> name, name -> path(lists.getAsJsonObject(), name)));
  }

  private static List<String> texts(JsonObject given, String key) {
    JsonElement value = given.get(key);
    if (value == null || value.isJsonNull()) {
      return List.of();
    }
    if (!value.isJsonArray()
        || !value.getAsJsonArray().asList().stream()
            .allMatch(item -> item.isJsonPrimitive() && item.getAsJsonPrimitive().isString())) {
      throw Failure.misconfigured("\"" + key + "\" must be a list of strings.");
    }
    return value.getAsJsonArray().asList().stream().map(JsonElement::getAsString).toList();
  }

  private static @Nullable String text(JsonObject given, String key) {
    JsonElement value = given.get(key);
    if (value == null || value.isJsonNull()) {
      return null;
    }
    if (!value.isJsonPrimitive() || !value.getAsJsonPrimitive().isString()) {
      throw Failure.misconfigured("\"" + key + "\" must be a string.");
    }
    return value.getAsString();
  }
}
