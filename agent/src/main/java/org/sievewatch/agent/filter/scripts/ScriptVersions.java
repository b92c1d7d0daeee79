package org.sievewatch.agent.filter.scripts;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.ByteArrayInputStream;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Program;

/**
 * The last two versions of an account's script that passes have used, includes too, for {@code
 * preview --changed}.
 */
public record ScriptVersions(JournalReader journal) {
  /** Tells whether a version is the current one, without reading that. */
  private static final String DIGEST = "script:digest";

  private static final String VERSIONS = "script:versions";

  /**
   * One version.
   *
   * @param sources each script's text by its path, the main one first
   * @param since when a pass first used it
   */
  public record Version(Map<String, String> sources, Instant since) {
    public Compilation compile(@Nullable Path globalScripts) {
      return Language.compile(
          Path.of(sources.keySet().iterator().next()),
          globalScripts,
          script -> {
            String text = sources.get(script.toString());
            if (text == null) {
              throw new NoSuchFileException(script.toString());
            }
            return new ByteArrayInputStream(text.getBytes(UTF_8));
          });
    }
  }

  /** The newest version that a pass has used and that differs from this program. */
  public Optional<Version> before(Program program) {
    return stored().stream()
        .filter(version -> !version.sources().equals(program.sources()))
        .findFirst();
  }

  /** Makes this the current version, through {@code store}, unless it is that already. */
  public void used(Program program, String digest, Instant now, BiConsumer<String, String> store) {
    if (journal.property(DIGEST).filter(digest::equals).isEmpty()) {
      JsonArray versions = new JsonArray();
      versions.add(json(new Version(program.sources(), now)));
      before(program).ifPresent(version -> versions.add(json(version)));
      store.accept(VERSIONS, versions.toString());
      store.accept(DIGEST, digest);
    }
  }

  static String digest(Program program) {
    return UUID.nameUUIDFromBytes(program.sources().toString().getBytes(UTF_8)).toString();
  }

  private List<Version> stored() {
    return journal.property(VERSIONS).stream()
        .flatMap(text -> JsonParser.parseString(text).getAsJsonArray().asList().stream())
        .map(each -> version(each.getAsJsonObject()))
        .toList();
  }

  private static JsonObject json(Version version) {
    JsonObject sources = new JsonObject();
    version.sources().forEach(sources::addProperty);
    JsonObject json = new JsonObject();
    json.add("sources", sources);
    json.addProperty("since", version.since().toString());
    return json;
  }

  private static Version version(JsonObject json) {
    Map<String, String> sources = new LinkedHashMap<>();
    json.getAsJsonObject("sources")
        .asMap()
        .forEach((path, text) -> sources.put(path, text.getAsString()));
    return new Version(sources, Instant.parse(json.get("since").getAsString()));
  }
}
