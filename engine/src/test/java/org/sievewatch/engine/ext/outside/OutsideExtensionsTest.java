package org.sievewatch.engine.ext.outside;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Mails;
import org.sievewatch.engine.runtime.ProgramHost;
import org.sievewatch.engine.runtime.Surroundings;

class OutsideExtensionsTest {
  private static final String REQUIRE =
      """
      require ["fileinto", "copy", "variables", "reject", "enotify", "body", "editheader", "foreverypart",
          "vnd.sievewatch.account", "vnd.sievewatch.save", "vnd.dovecot.pipe", "vnd.dovecot.filter", "vnd.dovecot.execute"];
      """;
  private static final String MAIL =
      """
      Subject: Bill
      Auto-Submitted: auto-generated
      Content-Type: multipart/mixed; boundary=b

      --b

      See these.
      --b
      Content-Type: text/csv; charset=iso-8859-1
      Content-Disposition: attachment; filename*=utf-8''%C3%9Cbersicht.CSV
      Content-Transfer-Encoding: quoted-printable

      =E4;1
      --b
      Content-Type: message/rfc822

      Subject: inner
      Content-Type: application/pdf; name="=?utf-8?q?../r=C3=A9.pdf?="
      Content-Transfer-Encoding: base64

      b25l
      --b--
      """;

  private final List<ProgramHost.Request> started = new ArrayList<>();
  private String output = "";
  private boolean success = true;

  @Test
  void savesAttachmentsDecodedInTheirOwnCharset() throws IOException {
    Action.Save save =
        (Action.Save)
            run("save :named [\"ü*.csv\", \"*.pdf\"] :into \"../2026\" \"bills\";")
                .actions()
                .get(0);
    assertThat(save.paths()).containsExactly("unnamed/2026/Übersicht.CSV", "unnamed/2026/ré.pdf");
    assertThat(save.files().get(0).content().open().readAllBytes()).containsExactly(0xE4, ';', '1');
    assertThat(save.files().get(1).content().open()).hasContent("one");
  }

  @Test
  void saveLeavesTheImplicitKeepAndListsNothingWithoutAFile() {
    assertThat(kinds("save :message \"d\";")).containsExactly(Action.Kind.SAVE, Action.Kind.KEEP);
    assertThat(kinds("save :named \"*.zip\" \"d\";")).containsExactly(Action.Kind.KEEP);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      .bashrc            | bashrc
      -rf                | rf
      a/../b\\c.txt   | a_.._b_c.txt
      a\u202Efdp.exe    | a_fdp.exe
      nul.txt            | _nul.txt
      bill.pdf.          | bill.pdf
      ..                 | unnamed
      """)
  void aSendersNameBecomesOneHarmlessLevel(String wanted, String name) {
    assertThat(HarmlessNames.file(wanted)).isEqualTo(name);
  }

  @Test
  void aLongNameIsCutBetweenCharactersAndKeepsItsExtension() {
    assertThat(HarmlessNames.file("語".repeat(300) + ".pdf")).isEqualTo("語".repeat(65) + ".pdf");
  }

  @Test
  void theSameFolderInAnotherAccountIsAnotherDestination() {
    assertThat(
            kinds(
                "keep; fileinto :account \"far\" \"INBOX\"; fileinto :account \"far\" \"inbox\"; discard;"))
        .containsExactly(Action.Kind.KEEP, Action.Kind.FILEINTO_ACCOUNT);
  }

  @Test
  void aPipeCancelsTheKeepAndRunsNothingYet() {
    assertThat(run("pipe :try \"p\" [\"-x\", \"a b\"];").actions())
        .containsExactly(new Action.Pipe("p", List.of("-x", "a b"), true, null));
    assertThat(kinds("pipe :copy \"p\";")).containsExactly(Action.Kind.PIPE, Action.Kind.KEEP);
    assertThat(started).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      pipe "p"; pipe "p" "x";                   | has run for this message already
      reject "no"; pipe "p";                    | cannot go together with reject
      foreverypart { filter "p"; }              | inside foreverypart
      notify "webhook:";                        | name from the configuration
      pipe "../p";                              | no path
      set "a" "p"; execute "${a}";              | must be constant
      set "a" "d"; save "${a}";                 | must be constant
      execute :pipe :input "x" "p";             | :input
      """)
  void refuses(String script, String problem) {
    Compilation compiled = compile(script);
    String said =
        compiled.program() == null ? compiled.diagnostics().toString() : run(script).error().text();
    assertThat(said).contains(problem);
  }

  @Test
  void executeSetsItsVariableOnlyOnSuccess() {
    String script =
        "set \"v\" \"Before\"; execute :input \"in\" :output \"v\" \"p\"; fileinto \"${v}\";";
    output = "After";
    assertThat(folder(script)).isEqualTo("After");
    assertThat(started.get(0).input().octets().open()).hasContent("in");
    success = false;
    assertThat(folder(script)).isEqualTo("Before");
  }

  @Test
  void laterTestsAndEditsSeeWhatAFilterWrote() throws IOException {
    output = "Subject: new\n\nfiltered\n";
    Outcome outcome =
        run(
            "if body :contains \"these\" { filter \"p\"; } if body :contains \"filtered\" { addheader \"X\" \"1\"; }");
    assertThat(((Action.Keep) outcome.actions().get(0)).edited().open())
        .hasBinaryContent("X: 1\r\nSubject: new\r\n\r\nfiltered\r\n".getBytes(UTF_8));
  }

  @Test
  void aFilterThatChangesNothingOrFailsIsNoEdit() {
    output = MAIL;
    assertThat(run("filter \"p\";").actions()).containsExactly(new Action.Keep(Flags.NONE, null));
    output = "";
    assertThat(folder("if filter \"p\" { fileinto \"Yes\"; } else { fileinto \"No\"; }"))
        .isEqualTo("No");
    output = "spam\n";
    assertThat(run("filter \"p\";").error().text()).contains("is not a message");
  }

  @Test
  void aWebhookHearsOfAutomaticMailOnce() {
    assertThat(
            kinds("notify \"webhook:a\"; notify \"webhook:a\"; notify \"mailto:x@example.org\";"))
        .containsExactly(Action.Kind.NOTIFY, Action.Kind.KEEP);
    assertThat(compile("notify \"webhook:a\";").program().references())
        .extracting(Reference::kind)
        .containsExactly(Reference.Kind.WEBHOOK);
  }

  private String folder(String script) {
    return ((Action.FileInto) run(script).actions().get(0)).destination().name();
  }

  private List<Action.Kind> kinds(String script) {
    return run(script).actions().stream().map(Action::kind).toList();
  }

  private static Compilation compile(String script) {
    return Language.compile("test.sieve", (REQUIRE + script).getBytes(UTF_8), null, null);
  }

  private Outcome run(String script) {
    ProgramHost host =
        request -> {
          started.add(request);
          return new ProgramHost.Answer(
              success, () -> new ByteArrayInputStream(output.getBytes(UTF_8)), "");
        };
    return compile(script)
        .program()
        .run(Mails.of(MAIL), new Envelope(null, null), new Host(Clock.systemUTC(), host));
  }

  private record Host(Clock clock, ProgramHost programs) implements Surroundings {}
}
