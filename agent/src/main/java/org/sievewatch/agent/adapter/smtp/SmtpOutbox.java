package org.sievewatch.agent.adapter.smtp;

import jakarta.mail.MessagingException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.net.EndlessReply;
import org.sievewatch.agent.adapter.net.Endpoint;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.config.Account;
import org.sievewatch.config.Durations;
import org.sievewatch.config.Server;
import org.sievewatch.config.Smtp;

/** An account's submission server. Keep one for each account: it remembers a refused login. */
public final class SmtpOutbox implements Outbox {
  private static final Duration LOGIN_PAUSE = Duration.ofMinutes(15);

  private final String owner;
  private final Endpoint endpoint;
  private final Server server;
  private final SmtpLogin login;
  private final String advice;
  private final Smtp.Redirect redirect;
  private final Clock clock;

  private @Nullable SmtpConnection dialogue;

  /** Why nothing more is tried until {@link #close}. */
  private @Nullable String down;

  private String loginRefusal = "";
  private Instant nextLogin = Instant.MIN;

  /** For an account that has {@code smtp} settings. */
  public SmtpOutbox(Account account, Credentials credentials, Clock clock) {
    this(
        account.address(),
        account.smtp().orElseThrow().server(),
        account.timeout(),
        account.provider().secretAdvice(),
        account.smtp().orElseThrow().redirect(),
        credentials,
        clock);
  }

  SmtpOutbox(
      String owner,
      Server server,
      Duration timeout,
      String advice,
      Smtp.Redirect redirect,
      Credentials credentials,
      Clock clock) {
    this.redirect = redirect;
    this.owner = owner;
    this.endpoint = Endpoint.of(server, timeout);
    this.server = server;
    this.login = new SmtpLogin(server.user(), credentials);
    this.advice = advice;
    this.clock = clock;
  }

  /**
   * Connects and logs in, sends nothing, and hangs up.
   *
   * @throws Failure that says what is wrong and how to fix it
   */
  public void tryLogin() {
    connect().quit();
  }

  @Override
  public Result send(
      String sender, List<String> recipients, Content message, Runnable beforeFinalDot) {
    String addresses = sender + String.join("", recipients);
    if (addresses.chars().anyMatch(c -> Character.isISOControl(c) || c == '<' || c == '>')) {
      return new Result(
          Status.REFUSED_PERMANENTLY, "an address holds a character that SMTP forbids");
    }
    if (down != null) {
      return new Result(Status.REFUSED_FOR_NOW, down);
    }
    SmtpConnection open;
    try {
      open = dialogue == null ? connect() : dialogue;
    } catch (Failure failure) {
      down = failure.problem().text();
      return new Result(Status.REFUSED_FOR_NOW, down);
    }
    // The connection is kept only where it is known to be between two messages.
    dialogue = null;
    Submission submission = new Submission(open, message, redirect, beforeFinalDot);
    try {
      Result result = submission.send(sender, owner, recipients);
      dialogue = result.status() == Status.SENT || open.resets() ? open : null;
      return new Result(result.status(), endpoint + " " + result.text());
    } catch (MessagingException | IOException broken) {
      String text = "the SMTP server " + endpoint + ": " + describe(broken);
      down = cause(broken, SocketTimeoutException.class).isPresent() ? text : null;
      return new Result(submission.committed() ? Status.IN_DOUBT : Status.REFUSED_FOR_NOW, text);
    } finally {
      if (dialogue == null) {
        open.drop();
      }
    }
  }

  private SmtpConnection connect() {
    if (clock.instant().isBefore(nextLogin)) {
      throw new ServerFailure(ServerFailure.Kind.LOGIN, loginRefusal, Duration.ZERO, null);
    }
    try {
      SmtpConnection open = SmtpConnection.open(endpoint, server.security());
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

  private void logIn(SmtpConnection open) throws MessagingException {
    Optional<SmtpConnection.Answer> refusal = login.refusal(open);
    if (refusal.isEmpty()) {
      return;
    }
    String text =
        "the SMTP server "
            + endpoint
            + " refused the login of "
            + server.user()
            + ": "
            + SmtpConnection.brief(refusal.get().words());
    if (refusal.get().permanent()) {
      // Trying a wrong password with every pass could lock the account.
      text = (text + ". Check `user` and the secret in the smtp settings. " + advice).strip();
      loginRefusal = text;
      nextLogin = clock.instant().plus(LOGIN_PAUSE);
    }
    throw new ServerFailure(ServerFailure.Kind.LOGIN, text, Duration.ZERO, null);
  }

  private String describe(Exception failure) {
    if (cause(failure, SocketTimeoutException.class).isPresent()
        && cause(failure, EndlessReply.class).isEmpty()) {
      return "no answer within " + Durations.format(endpoint.timeout());
    }
    Exception named = cause(failure, IOException.class).map(Exception.class::cast).orElse(failure);
    return SmtpConnection.brief(String.valueOf(named.getMessage()).strip());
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
