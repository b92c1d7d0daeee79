package org.sievewatch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutletsTest {
  private static final Path FOLDER = Path.of("here").toAbsolutePath();
  private static final String TWO =
      """
      [defaults]
      script = "s"
      imap = { host = "imap.example.org", password = "x" }
      [accounts.far]
      address = "far@example.org"
      [accounts.home]
      address = "me@example.org"
      """;

  @Test
  void readsEveryWayOut() {
    Settings settings =
        Configuration.parse(
            "on_error = 'webhook:phone'\n"
                + TWO
                + """
                files_into = ["far", "home"]
                programs.plain = ["bin/archive", "", "--quiet"]
                programs.scan = { command = ["rspamc"], timeout = "2s", in_preview = true }
                webhooks.phone = { kind = "ntfy", url = "https://ntfy.example/secret", token_env = "TOKEN" }
                directories.bills = "Bills"
                """,
            FOLDER);
    Outlets outlets = settings.accounts().get(1).outlets();

    assertThat(outlets.accounts()).isEqualTo(Map.of("far", settings.accounts().get(0)));
    assertThat(outlets.programs())
        .isEqualTo(
            Map.of(
                "plain",
                    new Outlets.Executable(
                        List.of(FOLDER.resolve("bin/archive").toString(), "", "--quiet"),
                        FOLDER,
                        Duration.ofSeconds(10),
                        false),
                "scan",
                    new Outlets.Executable(
                        List.of("rspamc"), FOLDER, Duration.ofSeconds(2), true)));
    assertThat(outlets.directories()).isEqualTo(Map.of("bills", FOLDER.resolve("Bills")));
    assertThat(settings.onErrorWebhooks())
        .isEqualTo(Map.of("home", outlets.webhooks().get("phone")));
    assertThat(outlets.webhooks().get("phone").token()).contains(new Secret.Variable("TOKEN"));
    assertThat(settings.toString()).doesNotContain("ntfy.example", "--quiet");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      value = {
        "files_into = ['fra'] | Did you mean `far`",
        "programs.a = 'sh -c secret' | in brackets",
        "programs.a = [] | in brackets",
        "webhooks.a = { kind = 'slack', url = 'http://chat.example/secret' } | allow_http",
        "webhooks.a = { kind = 'slack', url = 'https://chat.example/a secret' } | not a URL",
        "webhooks.a = { kind = 'ntfy', url = 'https://secret.example' } | its topic",
        "webhooks.a = { kind = 'json', url_env = 'A', url_file = 'b' } | Keep one",
        "webhooks.a = { url_env = 'A' } | has no kind",
        "[listen]\\nconsole = '0.0.0.0:80' | needs TLS",
        "[listen]\\ncert_file = 'a.pem' | go together"
      })
  void aFaultSaysWhatToDoAndQuotesNoSecret(String line, String advice) {
    assertThatThrownBy(() -> Configuration.parse(TWO + line.replace("\\n", "\n"), FOLDER))
        .hasMessageContaining(advice)
        .message()
        .doesNotContain("secret");
  }
}
