package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Iterator;
import java.util.List;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.model.ServerFailure.Kind;
import org.sievewatch.config.Account;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Server;

/** Takes a new connection from the greeting to the authenticated state, with one attempt. */
final class ImapLogin {
  private final ImapConnection connection;
  private final Account account;
  private final String user;
  private final String secret;
  private final boolean bearer;

  /** Every form in which the secret was sent; a server may repeat a command that it dislikes. */
  private final List<String> sent = new ArrayList<>();

  private boolean refused;

  ImapLogin(ImapConnection connection, Account account, String secret, boolean bearer) {
    this.connection = connection;
    this.account = account;
    this.user = account.imap().user();
    this.secret = secret;
    this.bearer = bearer;
  }

  /** Whether {@link #perform} failed because the server judged the secret. */
  boolean refused() {
    return refused;
  }

  void perform() throws IOException {
    boolean authenticated = greeting();
    if (account.imap().security() == Server.Security.STARTTLS) {
      startTls(authenticated);
    }
    if (!authenticated) {
      authenticate(capabilities());
    }
    if (capabilities().has("COMPRESS=DEFLATE")
        && account.imap().compress()
        && ask("COMPRESS DEFLATE").ok()) {
      connection.compress();
    }
  }

  /** Returns whether it is a PREAUTH. */
  private boolean greeting() {
    Line line;
    try {
      line = connection.read();
    } catch (ServerFailure mute) {
      String advice =
          account.imap().security() == Server.Security.TLS
              ? "Check that the server is up, and that `port` is its IMAP port."
              : "Check that the server is up; if this port wants TLS from the start, as 993 does,"
                  + " set security = \"tls\".";
      throw new ServerFailure(
          Kind.UNREACHABLE,
          connection.endpoint() + " sent no greeting. " + advice,
          Duration.ZERO,
          mute);
    }
    Status said = line.status();
    if (line.isUnTagged() && (line.isOK() || line.is("PREAUTH"))) {
      return !line.isOK();
    }
    if (line.isUnTagged() && line.isStatus()) {
      throw said.throttles("")
          ? connection.throttled(said)
          : connection.fail(
              Kind.UNREACHABLE, "turns connections away: " + said.quoted() + ". Try again later.");
    }
    throw connection.fail(
        Kind.UNREACHABLE,
        "is no IMAP server: it says "
            + Status.of(false, false, line.toString()).quoted()
            + ". Check `host` and `port`.");
  }

  private void startTls(boolean authenticated) throws IOException {
    String advice = ", so no secret was sent. Use security = \"tls\" and its port, usually 993.";
    // RFC 9051 §7.1.4: a forged PREAUTH would keep the whole session in the clear.
    if (authenticated || !capabilities().has("STARTTLS")) {
      throw connection.fail(Kind.UNREACHABLE, "does not offer STARTTLS" + advice);
    }
    Status answer = ask("STARTTLS");
    if (!answer.ok()) {
      throw connection.fail(Kind.UNREACHABLE, "refused STARTTLS with " + answer.quoted() + advice);
    }
    connection.secure();
  }

  private Capabilities capabilities() {
    if (!connection.capabilities().known()) {
      Status answer = ask("CAPABILITY");
      if (!answer.ok()) {
        connection.checkFatal(answer, "");
        throw connection.refused("name its capabilities", answer);
      }
    }
    return connection.capabilities();
  }

  private void authenticate(Capabilities offered) {
    if (ImapSyntax.hasControl(user) || ImapSyntax.hasControl(secret)) {
      throw Failure.misconfigured(
          "the user name or the secret for "
              + connection.endpoint()
              + " holds a line break or another control character. Remove it.");
    }
    sent.addAll(List.of(ImapSyntax.quoted(ImapSyntax.octets(secret)), secret));
    // What was offered before the login says nothing of what is offered after it.
    connection.forgetCapabilities();
    Status answer = bearer ? withToken(offered) : withPassword(offered);
    if (answer.ok()) {
      return;
    }
    if (!answer.refusesSecret() && (answer.throttles("") || answer.code().equals("LIMIT"))) {
      throw connection.throttled(answer);
    }
    if (answer.passing()) {
      throw connection.fail(
          Kind.UNREACHABLE, "cannot take a login now: " + answer.quoted() + ". Try again later.");
    }
    throw refusal(answer);
  }

  private ServerFailure refusal(Status answer) {
    refused = true;
    return connection.fail(
        Kind.LOGIN,
        "refused the login of " + user + ": " + answer.quoted() + ". " + advice(answer));
  }

  private String advice(Status refusal) {
    if (refusal.code().equals("PRIVACYREQUIRED")) {
      return "Set `security` to \"tls\" or \"starttls\".";
    }
    if (!bearer) {
      return account.provider().secretAdvice();
    }
    return (account.imap().secret() instanceof Secret.TokenCommand
            ? "Check what `token_command` prints, and"
            : "Sign in again with `sievewatch login`, and check")
        + " that IMAP is switched on.";
  }

  private Status withToken(Capabilities offered) {
    String token = "\1auth=Bearer " + secret + "\1\1";
    if (offered.has("AUTH=XOAUTH2")) {
      return sasl(offered, "XOAUTH2", "user=" + user + token, "");
    }
    if (offered.has("AUTH=OAUTHBEARER")) {
      // RFC 7628 §3.1 and §3.2.3.
      String name = user.replace("=", "=3D").replace(",", "=2C");
      String place = "\1host=" + account.imap().host() + "\1port=" + account.imap().port();
      return sasl(offered, "OAUTHBEARER", "n,a=" + name + "," + place + token, "AQ==");
    }
    throw connection.fail(
        Kind.LOGIN,
        "offers neither XOAUTH2 nor OAUTHBEARER. Use a password in place of auth = \"oauth2\".");
  }

  private Status withPassword(Capabilities offered) {
    boolean login = !offered.has("LOGINDISABLED");
    // Without SASL-IR, LOGIN saves a round trip; but only PLAIN defines how to send what is not
    // ASCII.
    boolean loginIsBetter =
        login && !offered.has("SASL-IR") && ImapSyntax.isPrintable(user + secret);
    if (offered.has("AUTH=PLAIN") && !loginIsBetter) {
      return sasl(offered, "PLAIN", "\0" + user + "\0" + secret, "*");
    }
    if (!login) {
      String advice =
          account.imap().security() == Server.Security.NONE && offered.has("STARTTLS")
              ? "Set security = \"starttls\"."
              : "Use auth = \"oauth2\", if the provider has it.";
      throw connection.fail(
          Kind.LOGIN, "takes no password here (LOGINDISABLED), so none was sent. " + advice);
    }
    List<String> lines = new ArrayList<>(List.of("LOGIN"));
    for (String value : List.of(ImapSyntax.octets(user), ImapSyntax.octets(secret))) {
      boolean quotable = ImapSyntax.isPrintable(value);
      int last = lines.size() - 1;
      String argument = quotable ? ImapSyntax.quoted(value) : "{" + value.length() + "}";
      lines.set(last, lines.get(last) + " " + argument);
      if (!quotable) {
        lines.add(value);
      }
    }
    return exchange("LOGIN ...", lines);
  }

  /** {@code onError} answers the challenge in which a server explains its refusal. */
  private Status sasl(Capabilities offered, String mechanism, String response, String onError) {
    String encoded = Base64.getEncoder().encodeToString(response.getBytes(UTF_8));
    sent.add(0, encoded);
    String command = "AUTHENTICATE " + mechanism;
    return exchange(
        command + " ...",
        offered.has("SASL-IR")
            ? List.of(command + " " + encoded, onError)
            : List.of(command, encoded, onError));
  }

  private Status ask(String command) {
    return exchange(command, List.of(command));
  }

  /** Sends the first line, and another for each continuation request. */
  private Status exchange(String shown, List<String> lines) {
    Iterator<String> rest = lines.iterator();
    String tag = connection.add(rest.next(), shown);
    while (true) {
      connection.push();
      Line line = connection.read();
      if (line.isContinuation() && rest.hasNext()) {
        connection.addLine(rest.next());
      } else if (line.isBYE()) {
        Status bye = withoutSecret(line.status());
        throw bye.refusesSecret() ? refusal(bye) : connection.bye(bye);
      } else if (line.isTagged() && line.isStatus() && tag.equals(line.getTag())) {
        return withoutSecret(line.status());
      } else if (line.isTagged() || line.isContinuation()) {
        throw connection.garbled("answered " + shown + " out of turn");
      }
    }
  }

  private Status withoutSecret(Status status) {
    String text = status.text();
    for (String form : sent) {
      // An echo may be cut short, by the server or by us, so its start gives it away.
      int at = form.isEmpty() ? -1 : text.indexOf(form.substring(0, Math.min(form.length(), 12)));
      text = at < 0 ? text : text.substring(0, at) + "...";
    }
    return new Status(status.ok(), status.bad(), status.code(), "", text);
  }
}
