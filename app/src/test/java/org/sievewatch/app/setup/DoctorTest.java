package org.sievewatch.app.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.testing.imap.ScriptedImap.PASSWORD;

import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.WebhookServer;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Quirk;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.agent.testing.imap.SmtpSink;
import org.sievewatch.app.testing.Cli;

class DoctorTest {
  private final SmtpSink smtp = new SmtpSink();
  private ScriptedImap imap = new ScriptedImap();

  /** Keys of the account, which win over the working ones in [defaults]. */
  private String keys = "";

  @TempDir Path folder;

  @BeforeEach
  void writeScripts() throws IOException {
    Files.writeString(folder.resolve("keep.sieve"), "# redirect \"a@example.com\";\nkeep;");
    Files.writeString(folder.resolve("broken.sieve"), "keep;\nfileinto \"x\";");
    Files.writeString(
        folder.resolve("sends.sieve"), "if size :over 1M { redirect \"a@example.com\"; }");
  }

  @AfterEach
  void stop() {
    imap.close();
    smtp.close();
  }

  private void withSmtp() {
    keys += "smtp = { host = '127.0.0.1', security = 'none', port = " + smtp.port() + " }\n";
  }

  private Cli doctor(String... options) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("config.toml"),
            """
            state = "state/state.db"
            [defaults]
            script = "keep.sieve"
            imap = { host = "127.0.0.1", port = %d, security = "none", password_env = "PW" }
            [accounts.home]
            address = "me@example.org"
            %s
            """
                .formatted(imap.port(), keys));
    return Cli.run(
        Map.of("PW", PASSWORD, "WRONG", "hunter2"),
        Clock.systemUTC(),
        "",
        Stream.concat(Stream.of("doctor", "--config", file), Stream.of(options)).toArray());
  }

  /** Each finding as "status step: text". */
  private static List<String> findings(Cli doctor) {
    return doctor
        .out()
        .lines()
        .map(line -> JsonParser.parseString(line).getAsJsonObject())
        .map(
            json ->
                json.get("status").getAsString()
                    + " "
                    + json.get("step").getAsString()
                    + ": "
                    + json.get("text").getAsString())
        .toList();
  }

  @Test
  @org.junit.jupiter.api.condition.DisabledOnOs(org.junit.jupiter.api.condition.OS.WINDOWS)
  void checksTheWaysOutWithoutUsingThem() throws IOException {
    try (WebhookServer sink = new WebhookServer()) {
      Path url = Files.writeString(folder.resolve("url"), sink.url());
      assertThat(url.toFile().setReadable(true, false)).isTrue();
      keys =
          """
          programs = { good = ['touch', 'ran'], plain = ['./keep.sieve'] }
          webhooks.good = { kind = 'ntfy', url_file = 'url' }
          webhooks.pasted = { kind = 'slack', url_file = '%s' }
          webhooks.wrong = { kind = 'slack', url_env = 'WRONG' }
          directories = { good = 'Bills', lost = 'disk/Bills' }
          """
              .formatted(sink.url());

      Cli doctor = doctor("--json");

      assertThat(doctor.code()).isEqualTo(2);
      assertThat(String.join("\n", findings(doctor)))
          .contains("other users can read the secret in " + url)
          .containsPattern("ok program: good: /.*/touch")
          .containsPattern("failed program: plain: .*chmod")
          .contains("ok webhook: good: a valid URL for ntfy")
          .contains("failed webhook: pasted: `url_file` holds a URL")
          .containsPattern("failed webhook: wrong: .*https://")
          .containsPattern("ok directory: good: .*will create it")
          .containsPattern("failed directory: lost: .*mount it")
          .doesNotContain("secret-path", "hunter2");
      assertThat(sink.posts()).isEmpty();
      assertThat(List.of(folder.resolve("ran"), folder.resolve("Bills"))).noneMatch(Files::exists);
    }
  }

  @ParameterizedTest
  @CsvSource({"PW, ok", "WRONG, failed"})
  void triesTheLoginOfAnAccountThatIsFiledIntoOnce(String variable, String status)
      throws IOException {
    try (ScriptedImap far = new ScriptedImap()) {
      keys =
          "files_into = ['far']\n[accounts.far]\naddress = 'me@example.org'\nimap = { host = 'localhost', port = %d, password_env = '%s' }"
              .formatted(far.port(), variable);

      for (Cli doctor : List.of(doctor("--json"), doctor("--json", "--account", "home"))) {
        assertThat(findings(doctor))
            .anyMatch(line -> line.startsWith(status + " files_into: far: "));
      }
      assertThat(far.commandNames())
          .filteredOn(name -> name.matches("LOGIN|AUTHENTICATE"))
          .hasSize(2);
    }
  }

  @Test
  void triesEveryStepInTurnAndChangesNothing() throws IOException {
    withSmtp();
    imap.account().deliver("new");

    Cli doctor = doctor("--json");

    assertThat(doctor.code()).isZero();
    assertThat(findings(doctor))
        .map(finding -> finding.substring(0, finding.indexOf(':')))
        .containsExactly(
            "ok configuration",
            "ok state",
            "ok script",
            "ok connection",
            "skipped certificate",
            "ok login",
            "ok mailboxes",
            "ok mailboxes",
            "ok capabilities",
            "ok smtp");
    assertThat(imap.commands()).noneMatch(Command::changes);
    assertThat(imap.commandNames()).doesNotContain("SELECT");
    assertThat(smtp.faults().commands()).map(Command::name).contains("AUTH").doesNotContain("MAIL");
    assertThat(folder.resolve("state")).doesNotExist();
    assertThat(doctor("-q").out()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          pol = '1m'                  | 2 | configuration | Did you mean `poll`?
          script = 'broken.sieve'     | 1 | script        | broken.sieve:2:1
          script = 'missing.sieve'    | 2 | script        | missing.sieve
          lists.a = 'missing.txt'     | 2 | lists         | missing.txt
          imap.security = 'starttls'  | 3 | certificate   | refuses STARTTLS
          imap.password_env = 'WRONG' | 3 | login         | app password
          imap.password_file = 'none' | 2 | login         | no such file
          mailboxes = ['Lsits']       | 1 | mailboxes     | the nearest on the server is Lists
          mailboxes = ['../x']        | 2 | mailboxes     | Fix the name
          script = 'sends.sieve'      | 2 | smtp          | [accounts.home.smtp]
          """)
  void saysWhichStepFailsAndHowToMendIt(String key, int code, String step, String says)
      throws IOException {
    imap.account().create("Lists");
    imap.faults().always("STARTTLS", Fault.reply("BAD no TLS here"));
    keys = key;

    Cli doctor = doctor("--json");

    assertThat(findings(doctor))
        .filteredOn(finding -> finding.startsWith("failed"))
        .singleElement()
        .asString()
        .startsWith("failed " + step)
        .contains(says)
        .doesNotContain("hunter2");
    assertThat(doctor.code()).isEqualTo(code);
  }

  @Test
  void aPatternIsTriedOnAFolderThatItMatches() throws IOException {
    Stream.of("Shared/a", "Shared/b").forEach(imap.account()::create);
    keys = "mailboxes = ['Shared/*']\nsweeps = [{ schedule = '@daily', mailbox = 'Old/*' }]";

    Cli doctor = doctor("--json");

    assertThat(doctor.code()).isZero();
    assertThat(findings(doctor))
        .contains("ok mailboxes: Shared/* matches 2 folders; Shared/a opens, and is empty")
        .anyMatch(finding -> finding.startsWith("warning mailboxes: no folder matches Old/*"));
  }

  @ParameterizedTest
  @CsvSource({"5, false", "20, true"})
  void warnsOnlyOfTheConnectionsThatWillBeOpened(int limit, boolean warns) throws IOException {
    List<String> folders = List.of("a", "b", "c", "d", "e", "f", "g", "h", "i");
    folders.forEach(imap.account()::create);
    keys =
        "provider = 'gmail'\nimap.max_connections = %d\nmailboxes = ['%s']\n"
            .formatted(limit, String.join("', '", folders));
    withSmtp();

    String said = doctor().out();

    assertThat(said).contains("i opens");
    assertThat(said.contains("take 9 of the 15 connections")).isEqualTo(warns);
  }

  @Test
  void aRefusedPasswordIsTriedOnceAndGetsTheProvidersAdvice() throws IOException {
    keys = "provider = 'yahoo'\nimap.password_env = 'WRONG'\n";
    withSmtp();

    assertThat(doctor().out()).contains("Yahoo wants an app password", "1 step failed");
    assertThat(imap.commandNames()).containsOnlyOnce("AUTHENTICATE");
    assertThat(smtp.faults().commands()).isEmpty();
  }

  @Test
  void aRefusedSmtpLoginFails() throws IOException {
    withSmtp();
    smtp.faults().always("AUTH", Fault.reply("535 5.7.139 SMTP is off"));

    assertThat(findings(doctor("--json")))
        .last()
        .asString()
        .startsWith("failed smtp")
        .contains("SMTP is off");
  }

  @Test
  void oneAccountsFailureStopsNoOther() throws IOException {
    SmtpSink gone = new SmtpSink();
    gone.close();
    keys =
        "provider = 'proton'\nimap.port = "
            + gone.port()
            + "\n[accounts.work]\naddress = 'me@example.org'\nimap.host = 'localhost'";

    Cli doctor = doctor();

    assertThat(doctor.code()).isEqualTo(3);
    assertThat(doctor.out())
        .containsSubsequence(
            "Account home", "FAILED", "Bridge must be running", "Account work", "INBOX opens");
  }

  @Test
  void saysWhatAMissingCapabilityCosts() throws IOException {
    imap.close();
    imap = new ScriptedImap(Quirk.NO_IDLE, Quirk.NO_MOVE, Quirk.NO_UIDPLUS);

    Cli doctor = doctor("-q");

    assertThat(doctor.code()).isZero();
    assertThat(doctor.out()).contains("no IDLE: new mail waits up to 5m", "no MOVE", "no UIDPLUS");
  }

  @Test
  void findsAStateThatCannotBeRead() throws IOException {
    Files.writeString(
        Files.createDirectory(folder.resolve("state")).resolve("state.db"),
        "not a database".repeat(100));

    Cli doctor = doctor("--json");

    assertThat(doctor.code()).isEqualTo(2);
    assertThat(findings(doctor).get(1)).startsWith("failed state");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void warnsOfAPasswordThatOthersCanRead() throws IOException {
    Path file = Files.writeString(folder.resolve("pw"), PASSWORD);
    keys = "imap.password_file = 'pw'";

    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r--r--"));
    assertThat(doctor("-q").out()).contains("chmod 600");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-------"));
    assertThat(doctor("-q").out()).isEmpty();
  }

  @Test
  void aMissingFileOrAccountSaysWhatToDo() throws IOException {
    assertThat(Cli.run("doctor", "--config", folder.resolve("none.toml")).out())
        .contains("sievewatch init");
    assertThat(doctor("--account", "hoem").out()).contains("Did you mean `home`?");
  }

  @ParameterizedTest
  @CsvSource({"UID SEARCH, OK done, finds no message", "UID FETCH, NO not now, does not send"})
  void triesTheSearchAndTheFetchOfAPass(String command, String answer, String told)
      throws IOException {
    imap.account().deliver("new");
    imap.faults().always(command, Fault.reply(answer));
    Cli doctor = doctor("--json");
    assertThat(doctor.code()).isNotZero();
    assertThat(findings(doctor))
        .anyMatch(finding -> finding.startsWith("failed mailboxes") && finding.contains(told));
  }
}
