package org.sievewatch.engine.ext;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.testing.Sieve;

/** RFC 6609. */
class IncludeTest {
  private static final String REQUIRE = "require [\"include\", \"fileinto\", \"variables\"];\n";

  @TempDir Path folder;

  private void script(String name, String text) throws IOException {
    Path file = folder.resolve(name + ".sieve");
    Files.createDirectories(file.getParent());
    Files.writeString(file, text.startsWith("#") ? text : REQUIRE + text);
  }

  private Compilation compile(String main) throws IOException {
    script("main", main);
    return Language.compile(folder.resolve("main.sieve"), folder.resolve("site"));
  }

  private String run(String main) throws IOException {
    return Sieve.spell(
        compile(main)
            .program()
            .run(Message.of(Sieve.MESSAGE.getBytes(UTF_8)), Sieve.ENVELOPE, Sieve.EMPTY));
  }

  @Test
  void personalAndGlobalScriptsAreApart() throws IOException {
    script("spam", "fileinto \"mine\";");
    script("site/spam", "fileinto \"site\"; include \"last.sieve\";");
    script("last", "fileinto \"last\";");
    assertThat(run("include \"spam\"; include :global \"spam\";"))
        .isEqualTo("fileinto mine; fileinto site; fileinto last");
  }

  @Test
  void returnEndsOneScriptAndStopEndsAll() throws IOException {
    script("returns", "if true { return; } fileinto \"no\";");
    script("stops", "stop;");
    assertThat(run("include \"returns\"; fileinto \"A\"; include \"stops\"; fileinto \"B\";"))
        .isEqualTo("fileinto A");
    assertThat(run("if true { return; } discard;")).isEqualTo("keep");
  }

  @Test
  void onceCountsWhatRanAndAllowsCycles() throws IOException {
    script(
        "count",
        "set \"global.n\" \"${global.n}x\"; include :once \"count\"; include :once \"main\";");
    assertThat(
            run(
                "if false { include \"count\"; } include :once \"count\"; include :once \"count\"; include \"count\"; fileinto \"${global.n}\";"))
        .isEqualTo("fileinto xx");
  }

  @Test
  void recursionWarnsAndFailsTheRunThatReachesIt() throws IOException {
    script("a", "include \"b\";");
    script("b", "include \"a\";");
    assertThat(compile("include \"a\";").diagnostics()).singleElement().matches(d -> !d.isError());
    assertThat(run("discard; include \"a\";")).contains("a.sieve would include itself");
    assertThat(run("include \"main\";")).contains("main.sieve would include itself");
    assertThat(run("if false { include \"main\"; }")).isEqualTo("keep");
  }

  @Test
  void aMissingScriptWarnsFailsTheRunAndIsWatched() throws IOException {
    Compilation compilation = compile("include \"absent\";");
    assertThat(compilation.diagnostics())
        .singleElement()
        .matches(d -> !d.isError() && d.text().contains("absent.sieve is missing"));
    assertThat(compilation.files())
        .containsExactly(folder.resolve("main.sieve"), folder.resolve("absent.sieve"));
    assertThat(run("discard; include \"absent\";")).startsWith("error in line 2");
    assertThat(run("include :optional \"absent\"; discard;")).isEqualTo("discard");
  }

  @Test
  void eachScriptHasItsOwnRequiresAndItsOwnErrors() throws IOException {
    script("bare", "#\nfileinto \"A\";");
    assertThat(compile("include :optional \"bare\";").diagnostics())
        .singleElement()
        .matches(Diagnostic::isError)
        .extracting(Diagnostic::place)
        .isEqualTo(new Place(folder.resolve("bare.sieve").toString(), 2, 1));
  }

  @Test
  void variablesArePrivateUnlessGlobal() throws IOException {
    script(
        "sub",
        "global \"G\"; set \"g\" \"${g}2${own}${1}\"; set \"own\" \"sub\"; if string :matches \"z\" \"*\" {}");
    script("other", "set \"g\" \"private\";");
    assertThat(
            run(
                "global \"g\"; set \"g\" \"1\"; set \"own\" \"main\"; if string :matches \"m\" \"*\" {} include \"sub\"; include \"other\"; include \"sub\"; fileinto \"${global.g} ${own} ${1}\";"))
        .isEqualTo("fileinto 122 main m");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "include \"../up\";",
        "include \"/etc/x\";",
        "include \"a\\\\b\";",
        "include \"\";",
        "include \"a\tb\";",
        "include \"${0}\";",
        "include :global :personal \"a\";",
        "global \"1\";",
        "global \"global.a\";",
        "set \"a\" \"\"; global \"a\";",
        "set \"global.12\" \"\";",
        "set \"global.a.b\" \"\";",
        "#\nrequire \"include\"; global \"a\";",
        "#\nrequire \"variables\"; global \"a\";"
      })
  void refuses(String script) throws IOException {
    Compilation compilation = compile(script);
    assertThat(compilation.program()).isNull();
    // An editor's file for such a name is looked for, but never outside the folder.
    assertThat(compilation.files().stream().map(file -> file.normalize().getParent()).distinct())
        .hasSize(1);
  }

  @Test
  void inALoopTheIncludedScriptTakesThePartForTheMessage() throws IOException {
    script(
        "part",
        """
   #
   require ["include", "variables", "body"];
   global "seen";
   if header :matches "subject" "*" { set "seen" "${seen} ${1}"; }
   if body :text :contains "one" { set "seen" "${seen}+text"; }
   if body :raw :is "two" { set "seen" "${seen}+raw"; }
   if allof (size :over 19, size :under 21) { set "seen" "${seen}+size"; }
   """);
    String main =
        """
   #
   require ["include", "variables", "foreverypart", "fileinto"];
   foreverypart { include "part"; if not header "subject" "all" { discard; stop; } }
   include "part";
   fileinto "${global.seen}";
   """;
    String message =
        """
   Subject: all
   Content-Type: multipart/mixed; boundary=b

   --b
   Subject: first

   one
   --b
   Subject: last

   two
   --b--
   """;
    assertThat(
            Sieve.spell(
                compile(main)
                    .program()
                    .run(Message.of(message.getBytes(UTF_8)), Sieve.ENVELOPE, Sieve.EMPTY)))
        .isEqualTo("fileinto  all+text first+text last+raw+size all+text");
  }

  @Test
  void nestsUpToTheLimit() throws IOException {
    for (int level = 1; level < Limits.INCLUDE_DEPTH; level++) {
      script("s" + level, "include \"s" + (level + 1) + "\";");
    }
    script("s" + Limits.INCLUDE_DEPTH, "discard;");
    assertThat(run("include \"s2\";")).isEqualTo("discard");
    assertThat(compile("include \"s1\";").diagnostics())
        .singleElement()
        .matches(d -> d.isError() && d.text().startsWith("includes nest"));
    assertThat(run("include \"s5\"; include \"s1\";")).contains("includes nest");
  }

  @Test
  void includesThatMultiplyRunOutOfBudget() throws IOException {
    for (int level = 1; level < 9; level++) {
      script("s" + level, ("include \"s" + (level + 1) + "\";").repeat(30));
    }
    script("s9", "set \"a\" \"b\";".repeat(100));
    assertThat(run("include \"s1\";")).contains("too much work");
  }

  @Test
  void anUnreadableScriptIsADiagnostic() {
    for (Path path : List.of(folder, folder.resolve("none.sieve"))) {
      Compilation compilation = Language.compile(path, null);
      assertThat(compilation.program()).isNull();
      assertThat(compilation.diagnostics().get(0).render()).startsWith(path + ":1:1: error: ");
      assertThat(compilation.files()).containsExactly(path);
    }
  }

  @Test
  void everyScriptComesFromTheReaderAndNoneFromTheDisk() {
    Map<Path, String> drafts =
        Map.of(
            Path.of("nowhere/main.sieve"), "require \"include\"; include \"part\";",
            Path.of("nowhere/part.sieve"), "redirect \"a@example.org\";");

    Compilation compiled =
        Language.compile(
            Path.of("nowhere/main.sieve"),
            null,
            script -> new ByteArrayInputStream(drafts.get(script).getBytes(UTF_8)));

    assertThat(compiled.diagnostics()).isEmpty();
    assertThat(compiled.program().references())
        .containsExactly(
            new Reference(
                Reference.Kind.SMTP_SERVER,
                "",
                new Place(Path.of("nowhere/part.sieve").toString(), 1, 1)));
  }
}
