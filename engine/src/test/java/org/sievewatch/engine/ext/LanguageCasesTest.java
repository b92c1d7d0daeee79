package org.sievewatch.engine.ext;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.testing.Sieve;

/** Runs the files in {@code cases}; the README beside them gives their form. */
class LanguageCasesTest {
  @TestFactory
  Stream<DynamicTest> cases() throws IOException {
    List<DynamicTest> tests = new ArrayList<>();
    for (String file : List.of("base", "faults", "variables", "extensions", "momentum")) {
      String require = "";
      String message = Sieve.MESSAGE;
      for (String line : lines(file)) {
        if (line.matches("require( [^\"]*)?")) {
          require =
              Stream.of(line.split(" "))
                  .skip(1)
                  .map(name -> "require \"" + name + "\";")
                  .collect(Collectors.joining());
        } else if (line.startsWith("header ")) {
          message = line.substring("header ".length()) + "\n" + message;
        } else if (!line.isEmpty() && !line.startsWith("#")) {
          Case next = new Case(require, message);
          tests.add(
              DynamicTest.dynamicTest(
                  line, () -> next.check(file + ": " + line, line.replace("¶", "\r\n"))));
        }
      }
    }
    return tests.stream();
  }

  private static List<String> lines(String file) throws IOException {
    try (InputStream in = LanguageCasesTest.class.getResourceAsStream("cases/" + file + ".cases")) {
      return new String(in.readAllBytes(), UTF_8).lines().toList();
    }
  }

  private record Case(String require, String message) {
    void check(String title, String line) {
      String rest = line.substring(line.indexOf(' ') + 1);
      if (line.startsWith("holds ") || line.startsWith("fails ")) {
        assertThat(result("if " + rest + " { discard; }"))
            .as(title)
            .isEqualTo(line.startsWith("holds") ? "discard" : "keep");
      } else if (line.startsWith("quiet ")) {
        assertThat(Sieve.diagnostics(require + rest)).as(title).isEmpty();
      } else if (line.startsWith("expands ")) {
        String[] sides = rest.split("(?<=[\"\n]) is ", 2);
        assertThat(value(sides[0])).as(title).isEqualTo(sides[1]);
      } else {
        String[] sides = line.split(" ==> ");
        if (Character.isDigit(sides[1].charAt(0))) {
          diagnoses(title, sides[0], sides[1].split(" \\| "));
        } else if (sides[1].startsWith("error")) {
          assertThat(renumber(result(sides[0]))).as(title).startsWith(sides[1]);
        } else {
          assertThat(result(sides[0])).as(title).isEqualTo(sides[1]);
        }
      }
    }

    private void diagnoses(String title, String script, String[] wanted) {
      assertThat(Sieve.diagnostics(require + "\n" + script))
          .as(title)
          .zipSatisfy(List.of(wanted), (got, start) -> assertThat(renumber(got)).startsWith(start));
    }

    private String result(String script) {
      Outcome outcome = Sieve.run(require + "\n" + script, message);
      return Sieve.spell(outcome)
          + outcome.logged().stream().map("; logged "::concat).collect(Collectors.joining());
    }

    /** A reject's reason is the one place where a string comes out unchanged. */
    private String value(String script) {
      int string = Math.max(script.lastIndexOf("; \""), script.lastIndexOf("{} \"") + 1);
      string = string > 0 ? string + 1 : 0;
      Outcome outcome =
          Sieve.run(
              "require \"reject\";"
                  + require
                  + script.substring(0, string)
                  + " reject "
                  + script.substring(string)
                  + ";",
              message);
      assertThat(outcome.error()).isNull();
      return ((Action.Reject) outcome.actions().get(0)).reason();
    }

    /** Does not count the line of requires. */
    private static String renumber(String text) {
      return Pattern.compile("\\d+")
          .matcher(text)
          .replaceFirst(n -> String.valueOf(Integer.parseInt(n.group()) - 1));
    }
  }
}
