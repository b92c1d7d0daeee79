package org.sievewatch.app.setup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.testing.imap.ScriptedImap.PASSWORD;
import static org.sievewatch.agent.testing.imap.ScriptedImap.USER;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.testing.OAuthServer;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Places;
import org.sievewatch.config.Presets;

/** Every server is on loopback, and discovery asks {@link FakeLookups}. */
@DisabledOnOs(OS.WINDOWS)
class InitTest {
  private final ScriptedImap server = new ScriptedImap();
  private final FakeLookups network = new FakeLookups();

  @TempDir Path home;

  @AfterEach
  void stop() {
    server.close();
  }

  private Map<String, String> env() {
    return Map.of("HOME", home.toString(), "PW", PASSWORD, "WRONG", "hunter2");
  }

  private Path file() {
    return Places.of(env()).configFile();
  }

  private Cli sievewatch(Object... arguments) {
    return Cli.run(env(), Clock.systemUTC(), "", arguments);
  }

  private Cli init(Object... more) {
    return sievewatch(
        Stream.concat(
                Stream.of(
                    "init",
                    USER,
                    "--host",
                    "127.0.0.1",
                    "--port",
                    server.port(),
                    "--security",
                    "none"),
                Stream.of(more))
            .toArray());
  }

  private Init.Made init(
      ScriptedUser user, Optional<String> address, Map<String, Object> imap, boolean yes) {
    Init.Wishes wishes =
        new Init.Wishes(
            file(),
            Optional.empty(),
            address,
            Optional.empty(),
            imap,
            Map.of(),
            SignInGuide.Way.BROWSER,
            yes);
    return new Init(wishes, user, network, env(), Clock.systemUTC()).run();
  }

  private Map<String, Object> plain() {
    return Map.of("port", server.port(), "security", "none");
  }

  private void announce() {
    network.records.put("_imaps._tcp.example.org", List.of(new Lookups.Host(0, "127.0.0.1", 1)));
  }

  @Test
  void setsAnAccountUpFromOptionsAndChangesNoMail() {
    IntStream.range(0, 3)
        .forEach(
            n ->
                server
                    .account()
                    .deliver("INBOX", Mail.text("m" + n, "List-Id: <dev.example.com>")));

    Cli init = init("--password-command", "echo \"$PW\"", "--account", "my mail");

    assertThat(init.code()).as(init.err()).isZero();
    assertThat(init.err())
        .containsSubsequence("127.0.0.1, port " + server.port(), "The login works");
    assertThat(init.out()).contains(file().toString(), "1 rule proposed", "sievewatch preview");
    assertThat(file().resolveSibling("filter.sieve"))
        .content()
        .contains("#   fileinto \"Lists/dev\";");
    assertThat(sievewatch("doctor", "--account", "my mail").code()).isZero();
    assertThat(server.commands()).noneMatch(Command::changes).noneMatch(Command::fetchesBody);
  }

  @Test
  void everyCommentedKeyCanBeSwitchedOn() throws IOException {
    init("--password-env", "PW");

    String all = Files.readString(file()).replaceAll("(?m)^# (\\w+ = |\\[)", "$1");

    assertThat(Configuration.parse(all, home).accounts().get(0).smtp()).isPresent();
  }

  @Test
  void overwritesNothing() throws IOException {
    Path script =
        Files.writeString(
            Files.createDirectories(file().getParent()).resolve("filter.sieve"), "keep;");

    assertThat(init("--password-env", "PW", "--json").out())
        .startsWith("{\"account\":\"home\",")
        .hasLineCount(1);
    String written = Files.readString(file());
    Cli again = init("--password-env", "WRONG");

    assertThat(again.code()).isEqualTo(2);
    assertThat(again.err()).contains("overwrites nothing");
    assertThat(file()).hasContent(written);
    assertThat(script).hasContent("keep;");
  }

  @ParameterizedTest
  @CsvSource({
    "--password-env WRONG, 3, No configuration was written",
    "--password-env UNSET, 2, UNSET",
    "--yes, 2, --password-command",
    "--password-env PW --password-file pw, 2, Keep one",
    "--password-env PW --fingerprint 12, 2, 64 hex digits",
    "--password-env PW --provider gmial, 2, Did you mean",
    "--password-env PW --client-id app, 2, Choose one",
    "--client-id app, 2, token_url"
  })
  void writesNothingWhenItFails(String options, int code, String says) {
    Cli init = init((Object[]) options.split(" "));

    assertThat(init.code()).as(init.err()).isEqualTo(code);
    assertThat(init.err()).contains(says).doesNotContain("hunter2", "config.toml:");
    assertThat(server.connections()).isLessThan(2);
    assertThat(home).isEmptyDirectory();
  }

  @Test
  void removesWhatItWroteIfTheConfigurationCannotBeWritten() {
    Cli init = init("--password-env", "PW", "--config", home.resolve("x".repeat(300)));

    assertThat(init.err()).contains("cannot write");
    assertThat(home).isEmptyDirectory();
  }

  @Test
  void asksForWhatItLacksAndKeepsATypedPasswordPrivate() throws IOException {
    announce();
    ScriptedUser user = new ScriptedUser(USER, "y", "hunter2", PASSWORD);

    Init.Made made = init(user, Optional.empty(), plain(), false);

    assertThat(String.join("\n", user.heard))
        .containsSubsequence(
            "Your mail address",
            "SRV records",
            "127.0.0.1",
            "[y/N]",
            "(hidden) Password",
            "(hidden) Password")
        .doesNotContain("hunter2", PASSWORD);
    assertThat(file()).content().contains("host = \"127.0.0.1\"").doesNotContain(PASSWORD);
    assertThat(Files.getPosixFilePermissions(made.passwordFile().orElseThrow()))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    assertThat(sievewatch("doctor").code()).isZero();
  }

  @Test
  void aServerThatWasLookedUpGetsNoSecretWithoutAYes() {
    announce();
    Map<String, Object> imap = new HashMap<>(plain());
    imap.put("password_env", "PW");

    assertThatThrownBy(() -> init(new ScriptedUser(), Optional.of(USER), imap, false))
        .hasMessageContainingAll("127.0.0.1", "--yes");
    assertThatThrownBy(() -> init(new ScriptedUser(""), Optional.of(USER), imap, false))
        .hasMessageContaining("no secret was sent");
    assertThat(server.connections()).isZero();
    assertThat(init(new ScriptedUser(), Optional.of(USER), imap, true).file()).exists();
  }

  @Test
  void whereNothingIsFoundItAsksForTheHost() {
    assertThatThrownBy(() -> init(new ScriptedUser(), Optional.of(USER), plain(), true))
        .hasMessageContaining("--host");

    assertThat(
            init(new ScriptedUser("127.0.0.1", PASSWORD), Optional.of(USER), plain(), false).file())
        .exists();
  }

  @Test
  void aKnownProviderIsNotLookedUpAndSaysWhichSecretItWants() {
    ScriptedUser user = new ScriptedUser();

    // Proton's servers are on loopback, and without a secret nothing connects.
    assertThatThrownBy(() -> init(user, Optional.of("me@proton.me"), Map.of(), false))
        .hasMessageContaining("that Bridge shows");
    assertThat(user.heard).contains("  IMAP  127.0.0.1, port 1143, STARTTLS, as me@proton.me");
    assertThat(network.asked).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"gmail, ;id;s3cret, s3cret", "outlook, id;,"})
  void asksForAnOauth2ClientWhereThereIsNoPassword(String provider, String answers, String secret) {
    ConfigDraft draft = new ConfigDraft("home");

    new SecretChoice(draft, file(), new ScriptedUser(answers.split(";", -1)))
        .choose(Presets.named(provider), Map.of());

    assertThat(draft.imap()).isEqualTo(Map.of("auth", "oauth2"));
    assertThat(draft.oauth2().get("client_id")).isEqualTo("id");
    assertThat(draft.oauth2().get("client_secret")).isEqualTo(secret);
  }

  @Test
  void signsInWithOauth2() throws IOException {
    server.secret("access-1");
    try (OAuthServer provider = new OAuthServer(USER)) {
      Map<String, Object> imap = new HashMap<>(plain());
      imap.put("host", "127.0.0.1");
      Map<String, Object> client =
          Map.of(
              "client_id",
              "app",
              "authorize_url",
              provider.url() + "/authorize",
              "token_url",
              provider.url() + "/token");
      Init.Wishes wishes =
          new Init.Wishes(
              file(),
              Optional.empty(),
              Optional.of(USER),
              Optional.empty(),
              imap,
              client,
              SignInGuide.Way.BROWSER,
              false);

      new Init(wishes, new ScriptedUser(), network, env(), Clock.systemUTC()).run();

      assertThat(sievewatch("doctor").out()).contains("with OAuth2", "Every step works");
    }
  }
}
