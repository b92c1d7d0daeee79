package org.sievewatch.app.setup;

import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.auth.oauth.SignIn;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.agent.ports.Sleeper;
import org.sievewatch.config.Account;
import org.sievewatch.config.OAuth2;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Server;
import org.sievewatch.config.Smtp;

/** Leads the user through an OAuth2 sign-in. */
public final class SignInGuide {
  /** How the provider's answer gets here. */
  public enum Way {
    BROWSER,
    DEVICE,
    PASTE
  }

  private SignInGuide() {}

  /** The client that the account signs in with, for IMAP or else for SMTP. */
  public static Optional<OAuth2> clientOf(Account account) {
    return Stream.concat(Stream.of(account.imap()), account.smtp().map(Smtp::server).stream())
        .map(Server::secret)
        .filter(OAuth2.class::isInstance)
        .map(OAuth2.class::cast)
        .findFirst();
  }

  /** Stores the tokens, or throws a {@link Failure}. */
  public static void signIn(Account account, OAuth2 client, Way way, Prompts user, Clock clock) {
    SignIn signIn = new SignIn(account, client, clock);
    boolean lasting =
        switch (way == Way.BROWSER && client.authorizeUrl().isEmpty() ? Way.DEVICE : way) {
          case BROWSER -> signIn.inBrowser(page -> user.open(page, true));
          case DEVICE -> signIn.byDevice(user::enter, Sleeper.REAL);
          case PASTE ->
              signIn.byPaste(
                  page -> {
                    user.open(page, false);
                    user.say(
                        "The browser will end on a page that does not load. Copy that page's address.");
                    return user.ask("Paste it here:");
                  });
        };
    if (!lasting) {
      user.say(
          "The provider gave no refresh token, so this sign-in ends with its access token, often"
              + " within the hour. Add offline_access to `scopes`, and sign in again.");
    }
    account
        .provider()
        .oauth2()
        .map(Preset.Authority::advice)
        .filter(advice -> !advice.isEmpty())
        .ifPresent(user::say);
  }

  /**
   * Opens the account's first mailbox, read-only. Only then has a login worked: Exchange can accept
   * a token and refuse everything after it.
   */
  public static void openInbox(MailReader session) {
    Reply reply = session.examine("INBOX").get().reply();
    if (!reply.ok()) {
      throw new ServerFailure(
          ServerFailure.Kind.LOGIN,
          "the server took the login, but does not open INBOX: "
              + reply.text()
              + ". Check that IMAP is switched on for this mailbox.",
          Duration.ZERO,
          null);
    }
  }
}
