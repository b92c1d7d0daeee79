package org.sievewatch.engine.compile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.charset.Charset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.testing.Sieve;

/** The forms in which a script's file may come, and how its faults are shown. */
class ScriptFileTest {
  private static final String SCRIPT =
      "require [\"fileinto\", \"variables\"];\nset :length \"n\" text:\né\n.\n;\nfileinto \"Büro ${n}\"; # end";

  private static Compilation compile(byte[] script) {
    return Language.compile("s.sieve", script, null, null);
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
  void everyEncodingMarkAndLineEndGivesTheSameResult(String charset) {
    for (String mark : List.of("", "\uFEFF")) {
      for (String end : List.of("\n", "\r\n")) {
        Compilation compilation =
            compile((mark + SCRIPT.replace("\n", end)).getBytes(Charset.forName(charset)));
        assertThat(compilation.diagnostics()).isEmpty();
        assertThat(
                Sieve.spell(
                    compilation
                        .program()
                        .run(Message.of(new byte[0]), Sieve.ENVELOPE, Sieve.EMPTY)))
            .isEqualTo("fileinto Büro 3");
      }
    }
  }

  @Test
  void latin1IsNamedAsTheCause() {
    assertThat(compile("# é\nif header \"a\" \"é\" {}".getBytes(ISO_8859_1)).diagnostics())
        .singleElement()
        .matches(d -> !d.isError() && d.place().line() == 2 && d.text().contains("Latin-1"));
    assertThat(
            compile("if exists “a” {}".getBytes(Charset.forName("windows-1252")))
                .diagnostics()
                .get(0)
                .text())
        .contains("Windows-1252");
  }

  @Test
  void nulAndLoneCarriageReturnsAreRefused() {
    assertThat(Sieve.diagnostics("redirect \"a\0b@example.com\";").toString())
        .contains("1:12: a script cannot hold a NUL");
    assertThat(Sieve.diagnostics("# old\rdiscard;\r".repeat(50)))
        .singleElement()
        .asString()
        .contains("1:6: a line ends in CR alone");
  }

  @Test
  void aFaultShowsItsLineACaretAndTheFix() {
    assertThat(
            Sieve.compile("if true {\n\tif header \"a\" \"€\" { fileinto \"A\"; }\r\n}")
                .diagnostics()
                .get(0)
                .render())
        .isEqualTo(
            """
            s.sieve:2:22: error: fileinto needs the extension "fileinto"
                if header "a" "€" { fileinto "A"; }
                                    ^
                add `require "fileinto";` at the top of the script, or run `sievewatch import`\
            """);
  }

  @Test
  void aLongLineIsCutRoundTheFaultAndControlsAreNotShown() {
    Diagnostic fault =
        Sieve.compile("keep;".repeat(999) + "frop; /* \033[2J */" + "keep;".repeat(999))
            .diagnostics()
            .get(0);
    assertThat(fault.line())
        .startsWith("...")
        .endsWith("...")
        .hasSizeLessThan(220)
        .doesNotContain("\033");
    assertThat(fault.line().substring(fault.caret())).startsWith("frop;");
  }

  @Test
  void manyErrorsAreCutShort() {
    assertThat(Sieve.diagnostics("frop;\n".repeat(10_000)))
        .hasSize(Limits.DIAGNOSTICS + 1)
        .last()
        .asString()
        .contains("there are more errors");
  }
}
