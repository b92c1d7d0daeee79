package org.sievewatch.app.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.ext.Language;

class SteeringOfferTest {
  private static final String ACCOUNT =
      """
      [accounts.home]
      address = "me@example.org"
      script = "filter.sieve"
      imap = { host = "127.0.0.1", password = "x" }
      """;

  @TempDir Path folder;

  @Test
  void twoYesesGiveAConfigurationAndScriptsThatWork() throws IOException {
    Path script = folder.resolve("filter.sieve");
    SteeringOffer offer = SteeringOffer.ask(new ScriptedUser("y", "y"), script);

    Steering steering =
        Configuration.parse(ACCOUNT + offer.toml("accounts.home"), folder)
            .accounts()
            .get(0)
            .steering();
    assertThat(steering.lists())
        .containsExactly(new Steering.LearnedList("blocked", Steering.Learns.SENDERS, "Blocked"));
    assertThat(steering.triggers())
        .map(Steering.Trigger::mailbox)
        .containsExactly("Snooze/Tomorrow", "Snooze/Weekend", "Snooze/Next week");
    assertThat(offer.files(script))
        .isEqualTo(
            Map.of(
                steering.triggers().get(0).script(),
                Files.readString(Path.of("../examples/recipes/snooze.sieve"))));

    for (String first :
        List.of(
            "# Nothing yet.\n",
            "# A start.\nrequire [\"fileinto\",\n  \"copy\"];\n\nfileinto \"A\";\n")) {
      String text = offer.script(first);
      assertThat(Language.compile("filter.sieve", text.getBytes(UTF_8), null, null).diagnostics())
          .isEmpty();
      assertThat(text)
          .contains(":addrbook:blocked")
          .endsWith(first.substring(first.lastIndexOf('\n', first.length() - 2) + 1));
    }
  }

  @Test
  void nothingIsAddedUnaskedOrOverAFileThatExists() throws IOException {
    Path script = folder.resolve("filter.sieve");
    assertThat(SteeringOffer.ask(new ScriptedUser(), script)).isEqualTo(SteeringOffer.NONE);

    Files.writeString(script, "keep;");
    Files.writeString(folder.resolve("snooze.sieve"), "keep;");
    ScriptedUser user = new ScriptedUser("y", "y");
    SteeringOffer offer = SteeringOffer.ask(user, script);
    assertThat(user.heard).isEmpty();
    assertThat(offer.script("keep;")).isEqualTo("keep;");
    assertThat(offer.files(script)).isEmpty();
    assertThat(
            Configuration.parse(ACCOUNT + offer.toml("accounts.home"), folder)
                .accounts()
                .get(0)
                .steering())
        .isEqualTo(Steering.NONE);
  }
}
