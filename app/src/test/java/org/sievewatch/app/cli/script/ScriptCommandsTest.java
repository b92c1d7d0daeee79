package org.sievewatch.app.cli.script;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.app.testing.Cli;

class ScriptCommandsTest {
  private static final String MAIL =
      "Return-Path: <ann@example.com>\nDelivered-To: me@example.org\nTo: me@example.org\nSubject: one\n\nText\n";
  private static final String KEEP = "\"actions\":[{\"action\":\"keep\",\"flags\":[]}]";

  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text);
  }

  /** Runs with the folder left out of what is printed. */
  private Cli run(Object... args) {
    Cli done =
        Cli.run(
            Map.of("XDG_CONFIG_HOME", folder.toString()),
            Clock.system(ZoneId.of("Asia/Tokyo")),
            MAIL,
            args);
    return new Cli(
        done.code(), done.out().replace(folder + "/", ""), done.err().replace(folder + "/", ""));
  }

  private Cli test(String script, Object... args) throws IOException {
    return run(
        Stream.concat(Stream.of("test", write("s.sieve", script)), Stream.of(args)).toArray());
  }

  private static List<JsonObject> objects(Cli done) {
    return done.out().lines().map(line -> JsonParser.parseString(line).getAsJsonObject()).toList();
  }

  @Test
  void capabilitiesAreWhatRequireAccepts() throws IOException {
    List<String> names = run("capabilities").out().lines().toList();
    assertThat(names).contains("fileinto", "vacation").isSorted();
    assertThat(
            run("check", write("all.sieve", "require [\"" + String.join("\",\"", names) + "\"];"))
                .code())
        .isZero();
    assertThat(run("capabilities", "--json").out()).contains("{\"capability\":\"fileinto\"}\n");
  }

  @Test
  void checkGoesThroughEveryScriptAndOnlyErrorsFail() throws IOException {
    Path bad = write("bad.sieve", "keep;\nfileinto \"A\";");
    Path warned = write("warned.sieve", "require \"include\"; include \"absent\";");
    Cli done = run("check", bad, warned);
    assertThat(done.code()).isEqualTo(1);
    assertThat(done.out())
        .contains(
            "bad.sieve:2:1: error", "require \"fileinto\"", "warned.sieve: ok, with 1 warning");
    assertThat(run("check", warned).code()).isZero();
    assertThat(run("check", "--json", bad).out())
        .startsWith(
            "{\"severity\":\"error\",\"file\":\"bad.sieve\",\"line\":2,\"column\":1,\"text\":");
    assertThat(run("check", folder.resolve("absent.sieve")).code()).isEqualTo(2);
    assertThat(run("check").code()).isEqualTo(2);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          fileinto :flags "\\\\Seen" "A/é";   | {"action":"fileinto","mailbox":"A/é","flags":["\\\\Seen"]}
          discard;                            | {"action":"discard"}
          redirect "B <b@example.net>";       | {"action":"redirect","address":"b@example.net"}
          reject "no";                        | {"action":"reject","reason":"no"}
          vacation "x"; discard;              | {"action":"vacation","to":"ann@example.com","subject":"Auto: one"},{"action":"discard"}
          notify "mailto:b@example.net";      | {"action":"notify","method":"mailto:b@example.net"},{"action":"keep","flags":[]}
          """)
  void printsEachActionAsJson(String script, String actions) throws IOException {
    String require =
        "require [\"fileinto\", \"imap4flags\", \"reject\", \"vacation\", \"enotify\"];";
    assertThat(test(require + script, "-", "--json"))
        .isEqualTo(
            new Cli(0, "{\"message\":\"-\",\"actions\":[" + actions + "],\"error\":null}\n", ""));
  }

  @ParameterizedTest
  @CsvSource({"kep;, compile", "keep; reject \"x\";, run"})
  void anErrorKeepsTheMessage(String script, String stage) throws IOException {
    Cli done = test("require \"reject\";\n" + script, "-", "--json");
    assertThat(done.code()).isEqualTo(1);
    assertThat(done.out())
        .contains(
            KEEP
                + ",\"error\":{\"stage\":\""
                + stage
                + "\",\"file\":\"s.sieve\",\"line\":2,\"column\":");
  }

  @Test
  void theEnvelopeComesFromTheOptionsAndElseFromTheHeader() throws IOException {
    String script =
        """
        require ["envelope", "variables", "fileinto"];
        if envelope :matches "from" "*" { set "f" "${0}"; }
        if envelope :matches "to" "*" { fileinto "[${f}] ${0}"; }
        """;
    assertThat(test(script, "-").out()).contains("[ann@example.com] me@example.org");
    assertThat(test(script, "-", "--from", "", "--to", "<x@example.org>").out())
        .contains("[] x@example.org");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-02",
        "2026-03-02 00:00",
        "2026-03-01T15:00:00Z",
        "2026-03-01T16:00+01:00",
        "2026-03-01T16:00:00+0100"
      })
  void nowSetsTheTimeAndLeavesTheZone(String now) throws IOException {
    String script =
        "require \"date\"; if currentdate \"iso8601\" \"2026-03-02T00:00:00+09:00\" { discard; }";
    assertThat(test(script, "-", "--now", now).out()).contains("discard");
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, '\n', ''",
    "UTF-8, '\r\n', '\uFEFF'",
    "UTF-8, '\r', '\r'",
    "UTF-16, '\r\n', ''"
  })
  void splitsAnMbox(String charset, String end, String start) throws IOException {
    String mbox =
        """
        From ann@example.com Sun Mar  1 12:00:00 2026
        Subject: one

        From here on, at 9:30
        it is text.
        >From is quoted.

        From - Sun Mar 01 12:00:01 2026
        Subject: two

        last

        """;
    Path file =
        Files.write(folder.resolve("box"), (start + mbox.replace("\n", end)).getBytes(charset));
    String script =
        "require \"body\"; if body :raw :is [\"From here on, at 9:30\nit is text.\nFrom is quoted.\n\", \"last\n\"] { discard; }";
    assertThat(test(script, file).out())
        .isEqualTo("box#1: one\n  discard\nbox#2: two\n  discard\n");
  }

  @Test
  void readsAMaildirAndGoesOnPastAMissingFile() throws IOException {
    for (String name :
        List.of("m/cur/1:2,S", "m/new/2", "m/tmp/3", "m/dovecot-uidlist", "m/cur/.hidden")) {
      write(name, MAIL);
    }
    Cli done = test("keep;", folder.resolve("absent.eml"), folder.resolve("m"));
    assertThat(done)
        .isEqualTo(
            new Cli(
                2,
                "m/cur/1:2,S: one\n  keep\nm/new/2: one\n  keep\n",
                "sievewatch: cannot read absent.eml: no such file or folder.\n"));
  }

  @Test
  void explainsWithoutLettingASenderSteerTheTerminal() throws IOException {
    Path mail = write("a.eml", "Subject: =?utf-8?q?x=1B[2J=0Ay?=\n\n");
    String script = "if header :contains \"subject\" \"x\" {\n  discard;\n}";
    assertThat(test(script, mail, "--explain").out())
        .contains("s.sieve:1: if header", "matched \"x", "s.sieve:2: discard;")
        .doesNotContain("\33", "\ny");
    assertThat(objects(test(script, mail, "--explain", "--json")).get(0).getAsJsonArray("reasons"))
        .hasSize(2);
  }

  @Test
  void anAccountLendsItsListsAndGlobalScripts() throws IOException {
    write(
        "site/g.sieve",
        "require [\"extlists\", \"envelope\"]; if envelope :list \"from\" \":addrbook:b\" { discard; }");
    write("b.txt", "ann@example.com");
    Path config =
        write(
            "c.toml",
            """
            [accounts.a]
            address = "me@example.org"
            script = "s.sieve"
            global_scripts = "site"
            lists = { b = "b.txt" }
            imap = { host = "127.0.0.1", password = "x" }
            """);
    String script = "require \"include\"; include :global \"g\";";
    assertThat(test(script, "-", "--config", config).out()).contains("discard");
    assertThat(test(script, "-", "--config", config, "--list", "b=" + write("none.txt", "")).out())
        .contains("keep");
    assertThat(run("check", "--config", config).out()).isEqualTo("s.sieve: ok\n");
  }

  @Test
  void aBatchSharesNoStateAndSucceedsWhateverItsCasesDecide() throws IOException {
    write("b/a.eml", "Message-ID: <1@example.com>\n" + MAIL);
    write("b/dup.sieve", "require \"duplicate\"; if duplicate { discard; }");
    write("b/bad.sieve", "kep;");
    String duplicate = "{\"id\":7,\"script\":\"dup.sieve\",\"message\":\"a.eml\"}\r\n";
    Cli done =
        run(
            "test",
            "--batch",
            write(
                "b/cases.jsonl",
                "\uFEFF"
                    + duplicate
                    + "\r\n"
                    + duplicate
                    + "{\"script\":\"bad.sieve\",\"message\":\"a.eml\"}"));
    assertThat(done.code()).isZero();
    assertThat(done.out())
        .startsWith(("{\"id\":7,\"message\":\"a.eml\"," + KEEP + ",\"error\":null}\n").repeat(2))
        .contains("\"stage\":\"compile\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "[1]",
        "{\"script\":",
        "{\"script\":\"s.sieve\"}",
        "{\"script\":\"s.sieve\",\"message\":\"absent\"}",
        "{\"script\":\"absent\",\"message\":\"a.eml\"}",
        "{\"script\":\"s.sieve\",\"message\":\"a.eml\",\"now\":\"1/2/26\"}",
        "{\"script\":\"s.sieve\",\"message\":\"a.eml\",\"to\":[]}"
      })
  void aBatchNamesACaseThatCannotRunAndGoesOn(String line) throws IOException {
    write("a.eml", MAIL);
    write("s.sieve", "discard;");
    Cli done =
        run(
            "test",
            "--batch",
            write("cases.jsonl", line + "\n{\"script\":\"s.sieve\",\"message\":\"a.eml\"}"));
    assertThat(done.code()).isEqualTo(2);
    assertThat(done.err()).startsWith("sievewatch: cases.jsonl:1: ");
    assertThat(objects(done))
        .extracting(result -> result.get("error").isJsonNull())
        .containsExactly(false, true);
  }
}
