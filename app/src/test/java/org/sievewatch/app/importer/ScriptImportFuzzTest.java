package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;

/** Whatever a script with unknown tests did on its old server, the imported one does no more. */
class ScriptImportFuzzTest {
  private static final List<String> GAPS = List.of(" ", " ", "\n", "\n  ", " # é\n", " /* x */ ");
  private final Random random = new Random(5);

  @Test
  void theImportedScriptFilesAndDiscardsOnlyWhatTheOldOneDid() {
    for (int i = 0; i < 200; i++) {
      String script = "require \"fileinto\";\n" + block(0);
      String imported = Translation.of("old.sieve", script).script();
      for (String subject : List.of("a", "b", "ab")) {
        Set<String> now = actions(imported, subject);
        for (String unknown : List.of("true", "false")) {
          Set<String> before = actions(script.replace("vendortest", unknown), subject);
          assertThat(before).as("%s\nas\n%s\non %s", script, imported, subject).containsAll(now);
        }
      }
    }
  }

  /** The folders, and "gone" if the message is stored nowhere. */
  private static Set<String> actions(String script, String subject) {
    Program program = Language.compile("s", script.getBytes(UTF_8), null, null).program();
    Message message = Message.of(("Subject: " + subject + "\r\n\r\n").getBytes(UTF_8));
    List<Action> actions =
        program.run(message, new Envelope(null, null), Clock::systemUTC).actions();
    Set<String> results = new HashSet<>();
    for (Action action : actions) {
      if (action instanceof Action.FileInto filing) {
        results.add(filing.destination().name());
      }
    }
    if (results.isEmpty() && actions.stream().noneMatch(Action.Keep.class::isInstance)) {
      results.add("gone");
    }
    return results;
  }

  private String block(int depth) {
    StringBuilder text = new StringBuilder();
    for (int count = 1 + random.nextInt(3); count > 0; count--) {
      if (depth < 2 && random.nextInt(depth + 2) < 2 - depth + random.nextInt(2)) {
        text.append("if ").append(test(0)).append(body(depth));
        text.append(random.nextInt(4) == 0 ? "elsif " + test(0) + body(depth) : "");
        text.append(random.nextInt(4) == 0 ? "else" + body(depth) : "");
      } else {
        text.append(
                pick(
                    List.of(
                        "keep;",
                        "discard;",
                        "stop;",
                        "fileinto \"F" + random.nextInt(1000) + "\";")))
            .append(pick(GAPS));
      }
    }
    return text.toString();
  }

  private String body(int depth) {
    return pick(GAPS) + "{" + pick(GAPS) + block(depth + 1) + "}" + pick(GAPS);
  }

  private String test(int depth) {
    return switch (random.nextInt(depth < 2 ? 6 : 3)) {
      case 0 -> "vendortest";
      case 1, 2 -> "header :contains \"subject\" \"" + pick(List.of("a", "b")) + "\"";
      case 3 -> "not " + test(depth + 1);
      default ->
          pick(List.of("allof", "anyof"))
              + " ("
              + test(depth + 1)
              + ","
              + pick(GAPS)
              + test(depth + 1)
              + ")";
    };
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
