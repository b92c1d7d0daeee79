package org.sievewatch.app.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.cli.Main;
import org.sievewatch.agent.testing.Dovecot;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.Needs;
import org.sievewatch.agent.testing.OAuthServer;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.testing.Cli;

/** A real server, which asks the authorisation server whether a token is good. */
class SetupOnDovecotTest {
  private static final String USER = "me@example.org";

  private static OAuthServer provider;
  private static Path introspection;
  private static Dovecot dovecot;

  @TempDir Path folder;

  @BeforeAll
  static void start() throws IOException {
    Needs.program("dovecot");
    provider = new OAuthServer(USER);
    introspection = Files.createTempFile("oauth2", ".conf");
    Files.setPosixFilePermissions(introspection, PosixFilePermissions.fromString("rw-r--r--"));
    Files.writeString(
        introspection,
        """
        introspection_mode = post
        introspection_url = %s/introspect
        active_attribute = active
        active_value = true
        """
            .formatted(provider.url()));
    dovecot = dovecot("plain xoauth2");
  }

  private static Dovecot dovecot(String mechanisms) {
    return new Dovecot(
        Dovecot.Profile.FULL,
        "auth_mechanisms = " + mechanisms,
        "passdb {",
        "driver = oauth2",
        "args = " + introspection,
        "}");
  }

  @AfterAll
  static void stop() throws IOException {
    if (dovecot != null) {
      dovecot.close();
    }
    if (provider != null) {
      provider.close();
      Files.delete(introspection);
    }
  }

  private Path configure(Dovecot server, String secret) throws IOException {
    Files.writeString(folder.resolve("filter.sieve"), "keep;");
    return Files.writeString(
        folder.resolve("config.toml"),
        """
        state = "state.db"
        [accounts.home]
        address = "me@example.org"
        script = "filter.sieve"
        imap = { host = "localhost", port = %d, security = "starttls", ca_file = '%s' }
        %s
        """
            .formatted(server.port(), server.caFile(), secret));
  }

  /**
   * Runs {@code login} for a user who opens the page that it shows, and visits or pastes the
   * answer.
   */
  private static Cli login(Path file, String... options) throws IOException {
    java.io.PipedOutputStream keyboard = new java.io.PipedOutputStream();
    StringWriter out = new StringWriter();
    StringWriter err =
        new StringWriter() {
          private boolean opened;

          @Override
          public void flush() {
            Matcher page = Pattern.compile("http\\S+/authorize\\S+").matcher(toString());
            if (!opened && page.find()) {
              opened = true;
              String answer = OAuthServer.consent(URI.create(page.group()));
              if (List.of(options).contains("--paste")) {
                new PrintStream(keyboard, true, UTF_8).println(answer);
              } else {
                OAuthServer.visit(answer);
              }
            }
          }
        };
    Shell shell =
        new Shell(
            new java.io.PipedInputStream(keyboard),
            new PrintWriter(out),
            new PrintWriter(err),
            Map.of(),
            Clock.systemUTC(),
            false);
    int code =
        Commands.run(
            shell,
            Stream.concat(Stream.of("login", "--config", file.toString()), Stream.of(options))
                .toArray(String[]::new));
    return new Cli(code, out.toString(), err.toString());
  }

  @ParameterizedTest
  @ValueSource(strings = {"--account=home", "--paste", "--device"})
  void signsInEachWay(String option) throws IOException {
    Cli login = login(configure(dovecot, provider.toml()), option);

    assertThat(login.code()).as(login.err()).isZero();
    assertThat(login.out()).startsWith("Signed in as " + USER);
    assertThat(login.out() + login.err())
        .doesNotContain("access-", "refresh-", OAuthServer.CLIENT_SECRET);
  }

  @ParameterizedTest
  @ValueSource(strings = {"xoauth2", "oauthbearer"})
  void aRefusedTokenIsRefreshedAndARevokedGrantNamesLogin(String mechanism) throws IOException {
    try (Dovecot server = dovecot(mechanism)) {
      Path file = configure(server, provider.toml());
      assertThat(login(file).code()).isZero();

      provider.endAccess();
      assertThat(Cli.run("doctor", "--config", file).out())
          .contains("valid for localhost until", "with OAuth2", "Every step works");
      assertThat(provider.grants).endsWith("authorization_code", "refresh_token");

      provider.endAccess();
      provider.revoke();
      Process run =
          Jvm.of(List.of(), Main.class, "run", "--once", "--config", file.toString())
              .redirectErrorStream(true)
              .start();
      assertThat(new String(run.getInputStream().readAllBytes(), UTF_8))
          .containsOnlyOnce("sievewatch login")
          .contains("revoked");
      assertThat(run.onExit().join().exitValue()).isEqualTo(3);
    }
  }

  @Test
  void aTokenCommandNeedsNoLogin() throws IOException {
    Path file = configure(dovecot, provider.toml());
    login(file);
    configure(dovecot, "oauth2.token_command = \"grep -oh 'access-[0-9]*' tokens/*.json\"");

    assertThat(Cli.run("doctor", "--config", file).out())
        .contains("with OAuth2", "Every step works");
    assertThat(login(file).err()).contains("nothing to sign in to");
  }

  @Test
  void initOffersToTrustACertificateAndSendsNoSecretBefore() {
    Init.Wishes wishes =
        new Init.Wishes(
            folder.resolve("config.toml"),
            Optional.empty(),
            Optional.of("new@example.org"),
            Optional.empty(),
            Map.of("host", Dovecot.HOST, "port", dovecot.tlsPort()),
            Map.of(),
            SignInGuide.Way.BROWSER,
            false);
    Function<String, Init> answering =
        trust ->
            new Init(
                wishes,
                new ScriptedUser(Dovecot.PASSWORD, trust),
                new FakeLookups(),
                Map.of("HOME", folder.toString()),
                Clock.systemUTC());

    assertThatThrownBy(answering.apply("n")::run)
        .hasMessageContainingAll("is not trusted", "--fingerprint");
    assertThat(dovecot.log()).doesNotContain("new@example.org");
    assertThat(answering.apply("y").run().file()).content().contains(dovecot.fingerprint());
  }
}
