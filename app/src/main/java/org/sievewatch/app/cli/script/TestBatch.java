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
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.json.Json;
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
  private record Line(@Json.Inline Map<String, JsonElement> echoed, @Json.Inline TestView result) {}

  private static final List<String> KEYS =
      List.of("id", "script", "message", "from", "to", "now", "global_scripts");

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

  /** Returns the exit code: 0 if every case was run. */
  int run() {
    String text;
    try {
      byte[] bytes =
          file.toString().equals("-") ? shell.in().readAllBytes() : Files.readAllBytes(file);
      text = TextFile.decode(bytes, file.toString());
    } catch (IOException e) {
      throw Failure.misconfigured("cannot read " + file + ": " + Failure.reason(e));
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
    Map<String, JsonElement> echoed = new LinkedHashMap<>();
    try {
      JsonObject given = parse(line, place);
      echoed.put("id", given.get("id"));
      echoed.put("message", given.get("message"));
      tested = decide(given, place);
    } catch (Failure | Unavailable | InvalidPathException wrong) {
      tested = TestResult.failed("run", place, notRun(place, String.valueOf(wrong.getMessage())));
    }
    shell.json(new Line(echoed, TestView.of(tested, explain)));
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
        surroundings.with(text(given, "from"), text(given, "to"), text(given, "now"));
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
