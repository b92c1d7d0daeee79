package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.MessagingException;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.ports.Credentials;

/** SMTP AUTH (RFC 4954), with a password or an OAuth2 token. */
final class SmtpLogin {
  /** The longest command line, without its end (RFC 5321 §4.5.3.1.4). */
  private static final int MAX_LINE = 510;

  private final String user;
  private final Credentials credentials;

  SmtpLogin(String user, Credentials credentials) {
    this.user = user;
    this.credentials = credentials;
  }

  /** Logs in, and returns the refusal if there is one. A relay that offers no AUTH needs none. */
  Optional<SmtpConnection.Answer> refusal(SmtpConnection server) throws MessagingException {
    if (!server.supportsExtension("AUTH") && !server.supportsExtension("AUTH=LOGIN")) {
      return Optional.empty();
    }
    List<String> usable =
        credentials.bearer() ? List.of("XOAUTH2", "OAUTHBEARER") : List.of("PLAIN", "LOGIN");
    Optional<String> mechanism = usable.stream().filter(server::offers).findFirst();
    if (mechanism.isEmpty()) {
      return Optional.of(
          new SmtpConnection.Answer(
              504,
              "it offers "
                  + server.getExtensionParameter("AUTH")
                  + ", but not "
                  + String.join(" or ", usable)));
    }
    String secret = credentials.secret();
    SmtpConnection.Answer answer = attempt(server, mechanism.get(), secret);
    if (answer.permanent() && credentials.renew(secret)) {
      answer = attempt(server, mechanism.get(), credentials.secret());
    }
    return answer.positive() ? Optional.empty() : Optional.of(answer);
  }

  private SmtpConnection.Answer attempt(SmtpConnection server, String mechanism, String secret)
      throws MessagingException {
    List<String> responses = responses(mechanism, secret);
    String command = "AUTH " + mechanism;
    int next = 0;
    if (!mechanism.equals("LOGIN") && command.length() + responses.get(0).length() < MAX_LINE) {
      command += " " + responses.get(next++);
    }
    SmtpConnection.Answer answer = server.say(command);
    while (answer.code() == 334 && next < responses.size()) {
      answer = server.say(responses.get(next++));
    }
    // Some servers quote the line that they refuse.
    String words = answer.words();
    List<String> secrets = List.of(responses.get(mechanism.equals("LOGIN") ? 1 : 0), secret);
    for (String hidden : secrets) {
      words = hidden.isEmpty() ? words : words.replace(hidden, "***");
    }
    return new SmtpConnection.Answer(answer.code(), words);
  }

  /** A token is refused with a challenge, which wants a dummy response (RFC 7628 §3.2.3). */
  private List<String> responses(String mechanism, String secret) {
    String bearer = "\1auth=Bearer " + secret + "\1\1";
    Stream<String> responses =
        switch (mechanism) {
          case "PLAIN" -> Stream.of("\0" + user + "\0" + secret);
          case "LOGIN" -> Stream.of(user, secret);
          case "XOAUTH2" -> Stream.of("user=" + user + bearer, "");
          default ->
              Stream.of("n,a=" + user.replace("=", "=3D").replace(",", "=2C") + "," + bearer, "\1");
        };
    return responses.map(text -> Base64.getEncoder().encodeToString(text.getBytes(UTF_8))).toList();
  }
}
