package org.sievewatch.agent.adapter.auth;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.adapter.programs.ShellCommand;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;

@DisabledOnOs(OS.WINDOWS)
class SecretsTest {
  private static final Duration AMPLE = Duration.ofMinutes(1);

  @TempDir Path folder;

  private Credentials credentials(String secret) {
    Account account =
        Configuration.parse(
                "[accounts.a]\naddress = 'me@example.org'\nscript = 's'\nimap.host = '127.0.0.1'\n"
                    + secret,
                folder)
            .accounts()
            .get(0);
    return Secrets.credentials(
        account,
        account.imap(),
        Map.of("PW", " pä ss", "GARBLED", "hunter2\uFFFD"),
        Clock.systemUTC());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "imap.password = ' pä ss'",
        "imap.password_env = 'PW'",
        "imap.password_command = 'cat entry'",
      })
  void givesThePasswordAsItIs(String secret) throws IOException {
    Files.writeString(folder.resolve("entry"), " pä ss\r\nurl: example.org\n");

    assertThat(credentials(secret))
        .returns(" pä ss", Credentials::secret)
        .returns(false, Credentials::bearer);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, 'pä ss'",
    "UTF-8, '\uFEFFpä ss\r\n'",
    "UTF-16LE, '\uFEFFpä ss \r\n'",
    "UTF-16BE, '\npä ss\n\n'"
  })
  void readsAPasswordFileHoweverItWasSaved(Charset charset, String saved) throws IOException {
    Files.writeString(folder.resolve("pw"), saved, charset);

    assertThat(credentials("imap.password_file = 'pw'").secret()).isEqualTo("pä ss");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      textBlock =
          """
          password_env = 'UNSET'      | the variable UNSET
          password_env = 'hunter2'    | is not set
          password_env = 'GARBLED'    | this locale cannot carry
          password_file = 'missing'   | no such file
          password_file = '.'         | it is a folder
          password_file = 'empty'     | is empty
          password_file = 'latin1'    | Save it as UTF-8
          password_command = 'true'   | printed nothing
          password_command = 'cat latin1' | not UTF-8
          password_command = 'echo hunter2; echo hunter2 is locked >&2; exit 7' | exit code 7 (*** is locked)
          """)
  void saysWhyThereIsNoPassword(String secret, String says) throws IOException {
    Files.writeString(folder.resolve("empty"), "\n");
    Files.writeString(folder.resolve("latin1"), "hunter2ä\n", ISO_8859_1);

    assertThatThrownBy(credentials("imap." + secret)::secret)
        .isInstanceOf(Failure.class)
        .hasMessageContaining(says)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void aPasswordCommandRunsAgainOnlyAfterARefusal() {
    Credentials credentials = credentials("imap.password_command = 'printf x >> runs; cat runs'");

    assertThat(List.of(credentials.secret(), credentials.secret())).containsOnly("x");
    assertThat(credentials.renew("x")).as("a password is tried once").isFalse();
    assertThat(credentials.secret()).isEqualTo("xx");
  }

  @Test
  void aTokenCommandRunsForEachLoginAndOnlyAnotherTokenIsWorthATry() {
    Credentials credentials = credentials("oauth2.token_command = 'printf x >> runs; cat runs'");

    assertThat(credentials.bearer()).isTrue();
    assertThat(List.of(credentials.secret(), credentials.secret())).containsExactly("x", "xx");
    assertThat(credentials.renew("xx")).isTrue();
    assertThat(credentials.secret()).isEqualTo("xxx");
    assertThat(credentials("oauth2.token_command = 'echo same'").renew("same")).isFalse();
  }

  @Test
  void aCommandGetsItsInputAsTextAndItsVariables() {
    ShellCommand.Result result =
        ShellCommand.run("cat; echo $WHO", folder, Map.of("WHO", "me"), "$(date); ", AMPLE);

    assertThat(result.out()).isEqualTo("$(date); me\n");
  }

  @Test
  void aCommandMayIgnoreItsInputAndPrintTooMuch() {
    ShellCommand.Result result =
        ShellCommand.run(
            "head -c 1000000 /dev/zero", folder, Map.of(), "x".repeat(1_000_000), AMPLE);

    assertThat(result.ok()).isTrue();
    assertThat(result.out().length()).isEqualTo(64 << 10);
  }

  @Test
  void aCommandIsEndedAtItsLimit() {
    ShellCommand.Result result =
        ShellCommand.run("sleep 600; true", folder, Map.of(), "", Duration.ofMillis(100));

    assertThat(result)
        .returns(true, ShellCommand.Result::timedOut)
        .returns(false, ShellCommand.Result::ok);
  }
}
