package org.sievewatch.agent.adapter.auth.oauth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.testing.OAuthServer.consent;
import static org.sievewatch.agent.testing.OAuthServer.visit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.OAuthServer;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.OAuth2;

class OAuthTest {
  private final TestClock clock = new TestClock(Instant.parse("2026-03-01T12:00:00Z"));
  private final List<Long> waits = new ArrayList<>();

  @TempDir Path folder;
  private OAuthServer provider;
  private String toml;

  @BeforeEach
  void start() throws IOException {
    provider = new OAuthServer("me@example.org");
    toml =
        "[accounts.work]\naddress = 'me@example.org'\nscript = 's'\nimap.host = '127.0.0.1'\n"
            + provider.toml();
  }

  @AfterEach
  void stop() {
    provider.close();
  }

  private Account account() {
    return Configuration.parse(toml, folder).accounts().get(0);
  }

  private OAuth2 client() {
    return (OAuth2) account().imap().secret();
  }

  private SignIn signIn() {
    return new SignIn(account(), client(), clock);
  }

  private Credentials credentials() {
    return AccessTokens.of(account(), client(), clock);
  }

  private Credentials signedIn() {
    signIn().byPaste(OAuthServer::consent);
    return credentials();
  }

  private void sleep(Duration time) {
    waits.add(time.toSeconds());
    clock.advance(time);
  }

  @Test
  void signsInThroughTheBrowserAndTurnsOtherVisitsAway() {
    List<Integer> statuses = new ArrayList<>();

    boolean lasting =
        signIn()
            .inBrowser(
                page -> {
                  String back = consent(page);
                  statuses.add(visit(back.replaceFirst("state=.*", "state=other")));
                  statuses.add(visit(back.replaceFirst("\\?.*", "favicon.ico")));
                  statuses.add(visit(back));
                });

    assertThat(statuses).containsExactly(400, 400, 200);
    assertThat(lasting).isTrue();
    assertThat(provider.authorisation)
        .containsEntry("code_challenge_method", "S256")
        .containsEntry("scope", "mail offline");
    assertThat(provider.authorisation.get("redirect_uri")).startsWith("http://127.0.0.1:");
    assertThat(credentials().secret()).isEqualTo("access-1");
  }

  @Test
  void asksInTheWayThatThePresetSays() {
    toml += "provider = 'gmail'\n";
    signedIn();
    assertThat(provider.authorisation).containsEntry("access_type", "offline");

    toml = toml.replace("gmail", "outlook");
    signedIn();
    assertThat(provider.authorisation.get("redirect_uri")).startsWith("http://localhost:");
  }

  @Test
  void takesAPastedAddressWithoutItsScheme() {
    signIn().byPaste(page -> " " + consent(page).replace("http://", "") + "# ");

    assertThat(credentials().secret()).isEqualTo("access-1");
  }

  @ParameterizedTest
  @CsvSource({
    "state=.*, state=other",
    "&state=.*, ''",
    "code=[^&]*&, ''",
    ".+, ''",
    ".+, not an address"
  })
  void refusesAPasteThatIsNotTheAnswer(String part, String by) {
    assertThatThrownBy(() -> signIn().byPaste(page -> consent(page).replaceFirst(part, by)))
        .hasMessageContaining("not the answer to this sign-in");
    assertThat(provider.grants).isEmpty();
  }

  @Test
  void aDeniedSignInLeavesTheEarlierOne() {
    Credentials credentials = signedIn();
    provider.denies = true;

    assertThatThrownBy(() -> signIn().inBrowser(page -> visit(consent(page))))
        .hasMessageContaining("access_denied");
    assertThat(credentials.secret()).isEqualTo("access-1");
  }

  @Test
  void namesAWrongClientSecretWithoutShowingIt() {
    toml = toml.replace(OAuthServer.CLIENT_SECRET, "hunter2");

    assertThatThrownBy(this::signedIn)
        .hasMessageContainingAll("invalid_client", "`client_secret`")
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void signsInAndRefreshesWhereTheSecretIsTakenOnlyByHttpBasic() {
    provider.basicOnly = true;
    Credentials credentials = signedIn();
    clock.advance(Duration.ofHours(1));

    assertThat(credentials.secret()).isEqualTo("access-2");
  }

  @Test
  void aPublicClientPollsForADeviceAsSlowlyAsItIsTold() {
    toml = toml.replaceFirst("client_secret = '[^']*',", "");
    provider.refusals.addAll(List.of("authorization_pending", "slow_down", "503"));
    List<String> shown = new ArrayList<>();

    signIn().byDevice((page, code) -> shown.add(page.getPath() + " " + code), this::sleep);

    assertThat(shown).containsExactly("/enter WDJB-MJHT");
    assertThat(provider.authorisation)
        .isEqualTo(Map.of("client_id", "app", "scope", "mail offline"));
    assertThat(waits).containsExactly(1L, 1L, 6L, 12L);
    assertThat(credentials().secret()).isEqualTo("access-1");
  }

  @Test
  void aDeviceCodeRunsOut() {
    provider.refusals.addAll(Collections.nCopies(50, "slow_down"));

    assertThatThrownBy(() -> signIn().byDevice((page, code) -> {}, this::sleep))
        .hasMessageContaining("the code ran out");
  }

  @Test
  void withoutADeviceUrlItPointsToPaste() {
    toml = toml.replaceFirst(", device_url = '[^']*'", "");

    assertThatThrownBy(() -> signIn().byDevice((page, code) -> {}, this::sleep))
        .hasMessageContaining("--paste");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void refreshesBeforeTheTokenRunsOut(boolean rotates) {
    provider.rotates = rotates;
    Credentials credentials = signedIn();

    clock.advance(Duration.ofMinutes(54));
    assertThat(credentials.secret()).isEqualTo("access-1");
    clock.advance(Duration.ofMinutes(2));
    assertThat(credentials.secret()).isEqualTo("access-2");
    clock.advance(Duration.ofHours(1));
    assertThat(credentials().secret()).isEqualTo("access-3");
  }

  @Test
  void refreshesOnceForATokenThatTwoConnectionsSawRefused() {
    Credentials credentials = signedIn();

    assertThat(credentials.renew("access-1")).isTrue();
    assertThat(credentials().renew("access-1")).isTrue();
    assertThat(credentials.secret()).isEqualTo("access-2");
  }

  @Test
  void aRevokedGrantNamesLoginAndANewOneIsPickedUp() {
    Credentials credentials = signedIn();
    provider.revoke();

    assertThatThrownBy(() -> credentials.renew("access-1"))
        .isInstanceOfSatisfying(
            ServerFailure.class,
            failure -> assertThat(failure.kind()).isEqualTo(ServerFailure.Kind.LOGIN))
        .message()
        .contains("revoked", "`sievewatch login --account work`")
        .hasLineCount(1);
    signedIn();
    assertThat(credentials.secret()).isEqualTo("access-2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"503", "429", "302", "200", "temporarily_unavailable"})
  void anOutageIsNoRevocation(String answer) {
    Credentials credentials = signedIn();
    clock.advance(Duration.ofHours(1));
    provider.refusals.add(answer);

    assertThatThrownBy(credentials::secret)
        .isInstanceOfSatisfying(
            ServerFailure.class,
            failure -> assertThat(failure.kind()).isEqualTo(ServerFailure.Kind.UNREACHABLE));
    assertThat(credentials.secret()).isEqualTo("access-2");
  }

  @Test
  void whatCannotBeUsedNamesLogin() throws IOException {
    assertThatThrownBy(credentials()::secret)
        .as("never signed in")
        .hasMessageContaining("sievewatch login");

    provider.offline = false;
    assertThat(signIn().byPaste(OAuthServer::consent)).isFalse();
    clock.advance(Duration.ofHours(1));
    assertThatThrownBy(credentials()::secret)
        .hasMessageContainingAll("no refresh token", "sievewatch login");

    Files.writeString(client().tokenFile(), "{\"access_tok");
    assertThatThrownBy(credentials()::secret)
        .as("damaged")
        .hasMessageContaining("sievewatch login");
  }

  @Test
  void tokensAreNotSentToAnotherServer() {
    signedIn();
    clock.advance(Duration.ofHours(1));
    toml = toml.replace("/token", "/token/other");

    assertThatThrownBy(credentials()::secret).hasMessageContaining("sievewatch login");
    assertThat(provider.grants).hasSize(1);
  }

  @Test
  void aRefreshTokenThatTheDiskRefusedIsNotLost() throws IOException {
    Credentials credentials = signedIn();
    clock.advance(Duration.ofHours(1));
    Path obstacle = Files.createDirectories(Path.of(client().tokenFile() + ".new", "in the way"));

    assertThatThrownBy(credentials::secret).hasMessageContaining("cannot write");
    Files.delete(obstacle);

    assertThat(credentials.secret()).isEqualTo("access-2");
    assertThat(client().tokenFile()).content().contains("refresh-2");
  }

  @Test
  void aStopDuringARefreshLosesNoToken() {
    Credentials credentials = signedIn();
    provider.beforeAnswer = Thread.currentThread()::interrupt;

    try {
      credentials.renew("access-1");
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }

    assertThat(client().tokenFile()).content().contains("refresh-2");
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void onlyTheOwnerCanReadTheTokens() throws IOException {
    signedIn().renew("access-1");

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(client().tokenFile())))
        .isEqualTo("rw-------");
  }

  @Test
  void aSecondProcessWaitsForTheRefreshAndUsesItsToken() throws Exception {
    Credentials credentials = signedIn();
    Process other = Jvm.of(List.of(), OtherProcess.class, toml, folder.toString()).start();
    try (var heard = other.inputReader()) {
      // The other process asks while this one's refresh is under way.
      provider.beforeAnswer =
          () -> {
            provider.beforeAnswer = () -> {};
            try {
              other.getOutputStream().close();
              heard.readLine();
            } catch (IOException failed) {
              throw new UncheckedIOException(failed);
            }
          };

      credentials.renew("access-1");

      assertThat(heard.readLine()).isEqualTo("access-2");
      assertThat(provider.grants).containsExactly("authorization_code", "refresh_token");
    } finally {
      other.destroyForcibly();
    }
  }

  /** Finds the stored token run out, says so, and prints the token that it ends up with. */
  static final class OtherProcess {
    public static void main(String[] arguments) throws IOException {
      Account account = Configuration.parse(arguments[0], Path.of(arguments[1])).accounts().get(0);
      AtomicInteger looks = new AtomicInteger();
      java.time.InstantSource time =
          () -> {
            if (looks.getAndIncrement() == 0) {
              System.out.println("has read the old token");
            }
            return Instant.EPOCH;
          };
      System.in.readAllBytes();
      Credentials credentials =
          AccessTokens.of(account, (OAuth2) account.imap().secret(), time.withZone(ZoneOffset.UTC));
      credentials.renew("access-1");
      System.out.println(credentials.secret());
    }
  }
}
