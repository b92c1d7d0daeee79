package org.sievewatch.agent.smtp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import jakarta.mail.MessagingException;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.net.Endpoint;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.ServerFailure;
import org.sievewatch.config.Account;
import org.sievewatch.config.Durations;
import org.sievewatch.config.Server;

/** An account's submission server. Keep one for each account: it remembers a refused login. */
public final class SmtpOutbox implements Outbox {
  private static final Duration LOGIN_PAUSE = Duration.ofMinutes(15);

  private final Endpoint endpoint;
  private final Server server;
  private final Login login;
  private final String advice;
  private final Clock clock;

  private @Nullable Dialogue dialogue;

  /** Why nothing more is tried until {@link #close}. */
  private @Nullable String down;

  private String loginRefusal = "";
  private Instant nextLogin = Instant.MIN;

  /** For an account that has {@code smtp} settings. */
  public SmtpOutbox(Account account, Credentials credentials, Clock clock) {
    this(
        account.smtp().orElseThrow().server(),
        account.timeout(),
        account.provider().secretAdvice(),
        credentials,
        clock);
  }

  SmtpOutbox(Server server, Duration timeout, String advice, Credentials credentials, Clock clock) {
    this.endpoint = Endpoint.of(server, timeout);
    this.server = server;
    this.login = new Login(server.user(), credentials);
    this.advice = advice;
    this.clock = clock;
  }

  /**
   * Connects and logs in, sends nothing, and hangs up.
   *
   * @throws Failure that says what is wrong and how to mend it
   */
  public void tryLogin() {
    connect().quit();
  }

  @Override
  public Result send(
      String sender, List<String> recipients, Content message, Runnable beforeFinalDot) {
    String addresses = sender + String.join("", recipients);
    if (addresses.chars().anyMatch(c -> Character.isISOControl(c) || c == '<' || c == '>')) {
      return new Result(Status.REFUSED_FOR_GOOD, "an address holds a character that SMTP forbids");
    }
    if (down != null) {
      return new Result(Status.REFUSED_FOR_NOW, down);
    }
    Dialogue open;
    try {
      open = dialogue == null ? connect() : dialogue;
    } catch (Failure failure) {
      down = failure.problem().text();
      return new Result(Status.REFUSED_FOR_NOW, down);
    }
    dialogue = open;
    boolean international = !US_ASCII.newEncoder().canEncode(addresses);
    if (international && !open.supportsExtension("SMTPUTF8")) {
      return new Result(
          Status.REFUSED_FOR_GOOD,
          "the SMTP server " + endpoint + " lacks SMTPUTF8, so it takes only ASCII addresses");
    }
    // The connection is kept only where it is known to be between two messages.
    dialogue = null;
    boolean committed = false;
    try {
      Dialogue.Answer answer =
          open.say("MAIL FROM:<" + sender + ">" + parameters(open, message, international));
      for (int i = 0; answer.positive() && i < recipients.size(); i++) {
        answer = open.say("RCPT TO:<" + recipients.get(i) + ">");
      }
      if (answer.positive()) {
        answer = open.offer(message);
        if (answer.code() == 354) {
          beforeFinalDot.run();
          committed = true;
          answer = open.say(".");
        }
      }
      dialogue = answer.positive() || resets(open) ? open : null;
      return result(answer, committed);
    } catch (MessagingException | IOException broken) {
      String text = "the SMTP server " + endpoint + ": " + describe(broken);
      down = cause(broken, SocketTimeoutException.class).isPresent() ? text : null;
      return new Result(committed ? Status.IN_DOUBT : Status.REFUSED_FOR_NOW, text);
    } finally {
      if (dialogue == null) {
        open.drop();
      }
    }
  }

  private Result result(Dialogue.Answer answer, boolean committed) {
    Status status =
        switch (answer.code() / 100) {
          case 2 -> Status.SENT;
          case 4 -> Status.REFUSED_FOR_NOW;
          case 5 -> Status.REFUSED_FOR_GOOD;
          default -> committed ? Status.IN_DOUBT : Status.REFUSED_FOR_NOW;
        };
    return new Result(status, endpoint + " said: " + Dialogue.brief(answer.words()));
  }

  /** Without 8BITMIME the octets go as they are: to recode them would break the signatures. */
  private static String parameters(Dialogue open, Content message, boolean international)
      throws IOException {
    return (open.supportsExtension("SIZE") ? " SIZE=" + message.size() : "")
        + (open.supportsExtension("8BITMIME") && isEightBit(message) ? " BODY=8BITMIME" : "")
        + (international ? " SMTPUTF8" : "");
  }

  private static boolean isEightBit(Content message) throws IOException {
    byte[] buffer = new byte[16384];
    try (InputStream in = message.open()) {
      for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
        for (int i = 0; i < n; i++) {
          if (buffer[i] < 0) {
            return true;
          }
        }
      }
    }
    return false;
  }

  private static boolean resets(Dialogue open) {
    try {
      return open.say("RSET").positive();
    } catch (MessagingException gone) {
      return false;
    }
  }

  private Dialogue connect() {
    if (clock.instant().isBefore(nextLogin)) {
      throw new ServerFailure(ServerFailure.Kind.LOGIN, loginRefusal, Duration.ZERO, null);
    }
    try {
      Dialogue open = Dialogue.open(endpoint, server.security());
      try {
        logIn(open);
        return open;
      } catch (MessagingException | RuntimeException e) {
        open.drop();
        throw e;
      }
    } catch (MessagingException e) {
      throw cause(e, Failure.class)
          .orElseGet(
              () ->
                  new ServerFailure(
                      ServerFailure.Kind.UNREACHABLE,
                      "cannot start a session with the SMTP server "
                          + endpoint
                          + ": "
                          + describe(e)
                          + ". Check `port` and `security`: 465 usually goes with \"tls\", 587 with \"starttls\".",
                      Duration.ZERO,
                      e));
    }
  }

  private void logIn(Dialogue open) throws MessagingException {
    Optional<Dialogue.Answer> refusal = login.refusal(open);
    if (refusal.isEmpty()) {
      return;
    }
    String text =
        "the SMTP server "
            + endpoint
            + " refused the login of "
            + server.user()
            + ": "
            + Dialogue.brief(refusal.get().words());
    if (refusal.get().permanent()) {
      // Trying a wrong password with every pass could lock the account.
      text = (text + ". Check `user` and the secret in the smtp settings. " + advice).strip();
      loginRefusal = text;
      nextLogin = clock.instant().plus(LOGIN_PAUSE);
    }
    throw new ServerFailure(ServerFailure.Kind.LOGIN, text, Duration.ZERO, null);
  }

  private String describe(Exception failure) {
    if (cause(failure, SocketTimeoutException.class).isPresent()) {
      return "no answer within " + Durations.format(endpoint.timeout());
    }
    Exception named = cause(failure, IOException.class).map(Exception.class::cast).orElse(failure);
    return Dialogue.brief(String.valueOf(named.getMessage()).strip());
  }

  private static <T> Optional<T> cause(Throwable thrown, Class<T> type) {
    for (Throwable cause = thrown; cause != null; cause = cause.getCause()) {
      if (type.isInstance(cause)) {
        return Optional.of(type.cast(cause));
      }
    }
    return Optional.empty();
  }

  @Override
  public void close() {
    if (dialogue != null) {
      dialogue.quit();
    }
    dialogue = null;
    down = null;
  }
}
