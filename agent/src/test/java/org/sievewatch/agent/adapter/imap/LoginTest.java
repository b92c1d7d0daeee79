package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.sievewatch.agent.adapter.imap.Sessions.account;
import static org.sievewatch.agent.adapter.imap.Sessions.failure;
import static org.sievewatch.agent.adapter.imap.Sessions.plain;

import java.time.Clock;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.ServerFailure.Kind;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.MailReader.Ability;
import org.sievewatch.agent.ports.MailSession;

class LoginTest {
  private static final String WELCOME = "TAG OK [CAPABILITY IMAP4rev1 MOVE] in\n";
  private static final String PLAIN = base64("\0me@example.org\0pass word");

  private static Canned offering(String capabilities) {
    return new Canned("* OK [CAPABILITY IMAP4rev1 " + capabilities + "] hello\n");
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }

  /** Has a new secret after each refusal. */
  private static final class Renewing implements Credentials {
    private final boolean bearer;
    private int renewals;

    Renewing(boolean bearer) {
      this.bearer = bearer;
    }

    @Override
    public String secret() {
      return "token" + renewals;
    }

    @Override
    public boolean bearer() {
      return bearer;
    }

    @Override
    public boolean renew(String secret) {
      renewals++;
      return true;
    }

    MailSession connect(Canned server) {
      return new ImapServer(account(plain(server.port())), this, Clock.systemUTC()).connect();
    }
  }

  static Stream<Arguments> mechanisms() {
    return Stream.of(
        Arguments.of("AUTH=PLAIN SASL-IR", List.of("AUTHENTICATE PLAIN " + PLAIN)),
        Arguments.of("AUTH=PLAIN", List.of("LOGIN \"me@example.org\" \"pass word\"")),
        Arguments.of("SASL-IR", List.of("LOGIN \"me@example.org\" \"pass word\"")),
        Arguments.of("AUTH=PLAIN LOGINDISABLED", List.of("AUTHENTICATE PLAIN", PLAIN)));
  }

  @ParameterizedTest
  @MethodSource("mechanisms")
  void takesTheShortestWayIn(String offered, List<String> sent) {
    try (Canned server =
            offering(offered)
                .on("", WELCOME)
                .on("AUTHENTICATE PLAIN", "+ \n")
                .on("AUTHENTICATE PLAIN ", WELCOME);
        MailSession session = server.connect()) {
      assertThat(server.heard()).isEqualTo(sent);
      assertThat(session.can(Ability.MOVE)).isTrue();
    }
  }

  @Test
  void asksForCapabilitiesBeforeAndAfterWhereNoneAreGiven() {
    try (Canned server =
            new Canned("* OK hello\n")
                .on(
                    "CAPABILITY",
                    "* CAPABILITY IMAP4rev1 IDLE\nTAG OK\n",
                    "* capability imap4rev1 move\nTAG ok\n");
        MailSession session = server.connect()) {
      assertThat(Ability.values()).filteredOn(session::can).containsExactly(Ability.MOVE);
    }
  }

  @Test
  void sendsAPasswordThatIsNotAsciiAsALiteral() {
    try (Canned server = offering("").on("LOGIN", "+ go\n").on("p", WELCOME)) {
      Sessions.connect(account(plain(server.port())), "pä\"ß").abort();

      assertThat(server.heard())
          .startsWith("LOGIN \"me@example.org\" {6}", ImapSyntax.octets("pä\"ß"));
    }
  }

  @Test
  void sendsNoPasswordWithALineBreak() {
    try (Canned server = offering("")) {
      assertThatThrownBy(() -> Sessions.connect(account(plain(server.port())), "a\r\nZ9 DELETE x"))
          .hasMessageContaining("line break")
          .hasMessageNotContaining("DELETE");
      assertThat(server.heard()).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          * OK [CAPABILITY IMAP4rev1 LOGINDISABLED STARTTLS] hi | none     | LOGIN       | "starttls"
          * OK [CAPABILITY IMAP4rev1] hi                        | starttls | UNREACHABLE | does not offer
          * OK [CAPABILITY IMAP4rev1 STARTTLS] hi               | starttls | UNREACHABLE | not today
          * PREAUTH [CAPABILITY IMAP4rev1 STARTTLS] hi          | starttls | UNREACHABLE | does not offer
          * BYE down for maintenance                            | none     | UNREACHABLE | maintenance
          * BYE Too many simultaneous connections               | none     | THROTTLED   | Too many
          220 mail.example.org ESMTP                            | none     | UNREACHABLE | no IMAP server
          """)
  void keepsTheSecretFromAServerThatIsNotReadyForIt(
      String greeting, String security, Kind kind, String words) {
    try (Canned server = new Canned(greeting + "\n").on("STARTTLS", "TAG NO not today\n")) {
      String imap = plain(server.port()).replace("none", security);
      ServerFailure failure = failure(() -> Sessions.connect(account(imap), "secret"));

      assertThat(failure.kind()).isEqualTo(kind);
      assertThat(failure).hasMessageContainingAll("127.0.0.1:" + server.port(), words);
      assertThat(server.heard()).isSubsetOf("STARTTLS");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          TAG NO [AUTHENTICATIONFAILED] Invalid credentials | LOGIN
          TAG BAD invalid                                   | LOGIN
          * BYE [AUTHENTICATIONFAILED] go away              | LOGIN
          TAG NO Server Unavailable. 15                     | UNREACHABLE
          TAG NO [UNAVAILABLE] backend is down              | UNREACHABLE
          TAG NO [ALERT] Too many simultaneous connections. | THROTTLED
          * BYE shutting down                               | LOST
          """)
  void triesAPasswordOnce(String answer, Kind kind) {
    try (Canned server = offering("").on("LOGIN", answer + "\n")) {
      assertThat(failure(() -> new Renewing(false).connect(server)).kind()).isEqualTo(kind);
      assertThat(server.heard()).hasSize(1);
    }
  }

  @Test
  void repeatsNoSecretThatTheServerEchoes() {
    try (Canned server =
        offering("AUTH=PLAIN SASL-IR")
            .on("AUTH", "TAG BAD what is " + PLAIN + "\n", "TAG NO \"pass word\" is wrong\n")) {
      assertThat(failure(server::connect)).hasMessageContaining("\"what is ...\"");
      assertThat(failure(server::connect)).hasMessageNotContaining("pass word");
    }
  }

  @Test
  void renewsARefusedTokenOnce() {
    String first = "AUTHENTICATE XOAUTH2 " + base64("user=me@example.org\1auth=Bearer token0\1\1");
    String second = "AUTHENTICATE XOAUTH2 " + base64("user=me@example.org\1auth=Bearer token1\1\1");
    try (Canned server =
        offering("AUTH=XOAUTH2 AUTH=PLAIN SASL-IR")
            .on("", "TAG NO Invalid credentials\n")
            .on("AUTHENTICATE", "+ e30=\n", WELCOME, "+ e30=\n")) {
      new Renewing(true).connect(server).abort();
      assertThat(server.heard()).startsWith(first, "", second);

      server.heard().clear();
      assertThat(failure(() -> new Renewing(true).connect(server)))
          .hasMessageContainingAll("Invalid credentials", "sievewatch login");
      assertThat(server.heard()).containsExactly(first, "", second, "");
    }
  }

  @Test
  void speaksOauthBearer() {
    try (Canned server =
        offering("AUTH=OAUTHBEARER SASL-IR")
            .on("AUTH", "+ e30=\n", WELCOME)
            .on("AQ==", "TAG NO\n")) {
      new Renewing(true).connect(server).abort();

      String response =
          "n,a=me@example.org,\1host=127.0.0.1\1port=" + server.port() + "\1auth=Bearer token0\1\1";
      assertThat(server.heard()).startsWith("AUTHENTICATE OAUTHBEARER " + base64(response), "AQ==");
    }
  }

  @Test
  void namesTheLikelyCauseOfNoGreeting() {
    try (Canned server = new Canned("")) {
      assertThat(failure(() -> server.connect("timeout = '1s'")))
          .hasMessageContainingAll("no greeting", "security = \"tls\"");
    }
  }
}
