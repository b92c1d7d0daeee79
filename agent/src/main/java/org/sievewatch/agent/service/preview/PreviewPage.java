package org.sievewatch.agent.service.preview;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.stream.JsonWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.engine.action.Place;

/**
 * Writes previews as one page that needs nothing else. A sender's text is only ever JSON in it,
 * which its script shows as text, and its policy lets nothing run or load but that script.
 */
public final class PreviewPage {
  private PreviewPage() {}

  public static void write(List<Preview> previews, Instant made, Writer out) throws IOException {
    String style = resource("shared.css") + resource("preview.css");
    String script = resource("preview.js");
    String policy =
        "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src %s; script-src %s"
            .formatted(hash(style), hash(script));
    String[] page = resource("preview.html").split("@@", -1);
    out.append(page[0]).append(policy).append(page[1]).append(style).append(page[2]);
    JsonWriter json = new JsonWriter(out);
    json.setHtmlSafe(true);
    json.beginObject().name("made").value(made.toEpochMilli()).name("previews").beginArray();
    for (Preview preview : previews) {
      write(preview, json);
    }
    json.endArray().endObject().flush();
    out.append(page[3]).append(script).append(page[4]);
  }

  // Rows refer to outcomes, and outcomes to destinations and rules, by index: that keeps the page
  // small.
  private static void write(Preview preview, JsonWriter json) throws IOException {
    json.beginObject().name("account").value(preview.account());
    json.name("script").value(preview.script());
    json.name("against").value(preview.against().orElse(null));
    json.name("mailboxes").value(String.join(", ", preview.mailboxes()));
    json.name("total").value(preview.total());
    json.name("sources").beginArray();
    for (Map.Entry<String, String> source : preview.sources().entrySet()) {
      json.beginArray().value(source.getKey()).value(source.getValue()).endArray();
    }
    json.endArray().name("rules").beginArray();
    Map<Place, Integer> rules = new HashMap<>();
    List<Preview.RuleCount> counts = preview.rules();
    for (int i = 0; i < counts.size(); i++) {
      Place place = counts.get(i).place();
      rules.put(place, i);
      json.beginObject().name("file").value(place.file()).name("line").value(place.line());
      json.name("count").value(counts.get(i).count()).endObject();
    }
    json.endArray().name("destinations").beginArray();
    Map<PredictedOutcome.Destination, Integer> destinations = new HashMap<>();
    for (Map.Entry<PredictedOutcome.Destination, List<Preview.Row>> group :
        preview.byDestination().entrySet()) {
      destinations.put(group.getKey(), destinations.size());
      json.beginObject().name("label").value(group.getKey().label());
      json.name("kind").value(group.getKey().kind().name().toLowerCase(Locale.ROOT));
      json.name("count").value(group.getValue().size()).endObject();
    }
    json.endArray().name("rows").beginArray();
    Map<PredictedOutcome, Integer> outcomes = new LinkedHashMap<>();
    for (Preview.Row row : preview.rows()) {
      MessageSnapshot message = row.message();
      json.beginArray().value(message.received().toEpochMilli());
      json.value(message.from()).value(message.subject());
      json.value(outcomes.computeIfAbsent(row.predicted(), first -> outcomes.size()));
      PredictedOutcome before = row.before();
      if (before != null) {
        json.value(outcomes.computeIfAbsent(before, first -> outcomes.size()));
      }
      json.endArray();
    }
    json.endArray().name("outcomes").beginArray();
    for (PredictedOutcome predicted : outcomes.keySet()) {
      json.beginObject().name("words").value(predicted.words());
      indexes(json.name("destinations"), predicted.destinations(), destinations);
      indexes(json.name("rules"), predicted.fired(), rules);
      json.endObject();
    }
    json.endArray().endObject();
  }

  private static <T> void indexes(JsonWriter json, List<T> items, Map<T, Integer> index)
      throws IOException {
    json.beginArray();
    for (T item : new LinkedHashSet<>(items)) {
      Integer number = index.get(item);
      if (number != null) {
        json.value(number);
      }
    }
    json.endArray();
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(PreviewPage.class.getResourceAsStream(name), name)) {
      // A browser hashes the text after it has made every line end LF.
      return new String(in.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }

  private static String hash(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
