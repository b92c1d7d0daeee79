package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.sievewatch.app.testing.Cli;

/** Writes files of filters, imports them, and runs the result on a message. */
record Imports(Path folder) {
  /** Each filter is properties such as {@code from=a@example.org}, joined by " && ". */
  static String gmail(String... filters) {
    StringBuilder xml = new StringBuilder("<?xml version='1.0' encoding='UTF-8'?>");
    xml.append(
        "<feed xmlns='http://www.w3.org/2005/Atom' xmlns:apps='http://schemas.google.com/apps/2006'>\n");
    for (String filter : filters) {
      xml.append("<entry><category term='filter'/><title>Mail Filter</title>\n");
      for (String property : filter.split(" && ")) {
        String[] pair =
            property
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace("\n", "&#10;")
                .split("=", 2);
        xml.append("<apps:property name='" + pair[0] + "' value='" + pair[1] + "'/>\n");
      }
      xml.append("</entry>\n");
    }
    return xml + "</feed>\n";
  }

  /** Each action is its name, or {@code name=value}. */
  static String thunderbird(String name, String condition, String... actions) {
    StringBuilder text = new StringBuilder("name=\"" + name + "\"\nenabled=\"yes\"\ntype=\"17\"\n");
    for (String action : actions) {
      text.append("action=\"")
          .append(action.replaceFirst("=", "\"\nactionValue=\""))
          .append("\"\n");
    }
    return text + "condition=\"" + condition.replace("\\", "\\\\").replace("\"", "\\\"") + "\"\n";
  }

  Cli run(byte[] file, String... options) throws IOException {
    Path path = Files.write(folder.resolve("filters"), file);
    return Cli.run(Stream.concat(Stream.of("import", path), Stream.of(options)).toArray());
  }

  Cli run(String file) throws IOException {
    return run(file.getBytes(UTF_8));
  }

  /** The actions, in words, for a message whose lines are joined by "~". */
  List<String> decide(String file, String message) throws IOException {
    Cli imported = run(file);
    assertThat(imported.code()).as(imported.err()).isZero();
    Path script = Files.writeString(folder.resolve("imported.sieve"), imported.out());
    Path mail =
        Files.writeString(
            folder.resolve("a.eml"),
            "MIME-Version: 1.0\r\n" + message.replace("~", "\r\n") + "\r\n\r\n");
    Cli tested = Cli.run("test", "--json", script, mail);
    assertThat(tested.code()).as(imported.out() + tested.out() + tested.err()).isZero();
    List<String> actions = new ArrayList<>();
    for (JsonElement each :
        JsonParser.parseString(tested.out()).getAsJsonObject().getAsJsonArray("actions")) {
      JsonObject action = each.getAsJsonObject();
      StringJoiner words = new StringJoiner(" ").add(action.get("action").getAsString());
      Stream.of("mailbox", "address")
          .filter(action::has)
          .forEach(key -> words.add(action.get(key).getAsString()));
      if (action.has("flags")) {
        action.getAsJsonArray("flags").forEach(flag -> words.add(flag.getAsString()));
      }
      actions.add(words.toString());
    }
    return actions;
  }
}
