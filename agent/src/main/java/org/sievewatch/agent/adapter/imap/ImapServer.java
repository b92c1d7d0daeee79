package org.sievewatch.agent.adapter.imap;

import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.sievewatch.agent.adapter.net.Endpoint;
import org.sievewatch.agent.adapter.net.TcpConnection;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.DailyLimits;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.config.Account;
import org.sievewatch.config.Server;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An account's IMAP server. Keep one for each account; any thread may connect. */
public final class ImapServer {
  private static final Logger LOG = LoggerFactory.getLogger(ImapServer.class);

  private final Account account;
  private final Credentials credentials;
  private final Clock clock;
  private final Optional<DailyLimits> limits;
  private final Endpoint endpoint;
  private final FolderEncoding names = new FolderEncoding();
  private final AtomicReference<String> lastAlert = new AtomicReference<>("");

  public ImapServer(Account account, Credentials credentials, Clock clock) {
    this(account, credentials, clock, Optional.empty());
  }

  /** Its connections count their traffic towards these limits. */
  public ImapServer(
      Account account, Credentials credentials, Clock clock, Optional<DailyLimits> limits) {
    this.limits = limits;
    this.account = account;
    this.credentials = credentials;
    this.clock = clock;
    this.endpoint = Endpoint.of(account.imap(), account.timeout());
  }

  /** Like {@link #connect}, but the connection has no way to change anything. */
  public MailReader connectToRead() {
    return new ReadOnlySession(connect());
  }

  /** Connects and logs in, trying a password once. Throws {@link ServerFailure}. */
  public MailSession connect() {
    return connect(credentials.bearer());
  }

  private MailSession connect(boolean mayRetry) {
    // First, since a password command may take longer than a server waits for a login.
    String secret = credentials.secret();
    TcpConnection link = TcpConnection.open(endpoint);
    ImapLogin login = null;
    try {
      if (account.imap().security() == Server.Security.TLS) {
        link.secure();
      }
      ImapConnection connection = new ImapConnection(endpoint, link, this::alert);
      login = new ImapLogin(connection, account, secret, credentials.bearer());
      login.perform();
      if (limits.isPresent()) {
        connection.countWith(new TrafficMeter(limits.get(), account));
      }
      return new ImapSession(connection, account.quirks(), names, clock);
    } catch (IOException broken) {
      link.close();
      throw new ServerFailure(
          ServerFailure.Kind.LOST,
          "the connection to " + endpoint + " broke: " + broken.getMessage() + ". Try again.",
          Duration.ZERO,
          broken);
    } catch (RuntimeException failed) {
      link.close();
      if (login != null && login.refused() && credentials.renew(secret) && mayRetry) {
        return connect(false);
      }
      throw failed;
    }
  }

  /** RFC 3501 §7.1: the user must see it. A server repeats it at every login. */
  private void alert(String text) {
    if (!lastAlert.getAndSet(text).equals(text)) {
      LOG.warn("{} has a message for {}: {}", endpoint, account.imap().user(), text);
    }
  }
}
