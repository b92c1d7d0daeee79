package org.sievewatch.agent.filter.session;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;

/**
 * A connection that is made when it is needed. One thread works on it; any may wake, stop or abort
 * it.
 */
public final class ReconnectingSession<S extends MailReader> implements AutoCloseable {
  private record Watched(String folder, long uidValidity, long lastUid) {}

  private final Supplier<FolderSession<S>> connector;
  private volatile @Nullable FolderSession<S> connection;
  private volatile boolean stopped;
  private @Nullable Watched watched;
  private boolean recovering;
  private boolean lostMail;

  public ReconnectingSession(Supplier<FolderSession<S>> connector) {
    this.connector = connector;
  }

  public FolderSession<S> connection() {
    FolderSession<S> open = connection;
    if (open == null && !stopped) {
      open = connector.get();
      connection = open;
    }
    if (open == null) {
      throw new ServerFailure(ServerFailure.Kind.LOST, "stopped", Duration.ZERO, null);
    }
    return open;
  }

  /**
   * Whether the pass at hand has lost a connection already, in which case a second loss may be
   * caused by one message.
   */
  public boolean recovering() {
    return recovering;
  }

  public void recovering(boolean lostOne) {
    recovering = lostOne;
  }

  /** Lets a pass that is recovering go on over a new connection; throws any other failure. */
  public void survive(ServerFailure failure) {
    if (!recovering || stopped || failure.kind() != ServerFailure.Kind.LOST) {
      throw failure;
    }
    close();
  }

  /** The folders, if a connection is open and has them or can list them. */
  public Optional<FolderNames> knownFolders() {
    FolderSession<S> open = connection;
    try {
      return open == null ? Optional.empty() : Optional.of(open.names());
    } catch (Failure unlisted) {
      close();
      return Optional.empty();
    }
  }

  public boolean connected() {
    return connection != null;
  }

  /** Notes where a pass over new mail has ended. */
  public void caughtUp(String folder, long uidValidity, long lastUid) {
    watched = new Watched(folder, uidValidity, lastUid);
  }

  /** Whether a pass over new mail has ended on this connection, and the server offers IDLE. */
  public boolean canIdle() {
    FolderSession<S> open = connection;
    return open != null && watched != null && open.session().can(MailReader.Ability.IDLE);
  }

  /**
   * Waits for new mail in the mailbox of the last pass, having looked once more. Needs {@link
   * #canIdle}.
   *
   * @return whether there is some
   * @throws ServerFailure after which the next pass connects anew
   */
  public boolean idle(Duration atMost) {
    Watched last = requireNonNull(watched);
    try {
      FolderSession<S> open = connection();
      FolderState state = open.open(last.folder());
      return !state.reply().ok()
          || state.uidValidity() != last.uidValidity()
          || !open.session()
              .search(last.lastUid() + 1, MailReader.LAST, MailReader.Criteria.ALL)
              .get()
              .isEmpty()
          || (!stopped && idle(open, atMost));
    } catch (ServerFailure failure) {
      close();
      throw failure;
    }
  }

  private boolean idle(FolderSession<S> open, Duration atMost) {
    boolean steers = open.account().steering().hasFolders();
    boolean mail = open.session().idle(atMost, steers);
    lostMail = steers && open.session().lostMail();
    return mail;
  }

  /** Whether the last {@link #idle} ended because its folder lost a message. It says so once. */
  public boolean lostMail() {
    boolean lost = lostMail;
    lostMail = false;
    return lost;
  }

  /** Ends the current or the next {@link #idle}. */
  public void wake() {
    FolderSession<S> open = connection;
    if (open != null) {
      open.session().wake();
    }
  }

  /** Lets a pass finish its batch and begin no other. It never connects again. */
  public void stop() {
    stopped = true;
    wake();
  }

  /** Stops at once. The journal has whatever was under way. */
  public void abort() {
    stopped = true;
    FolderSession<S> open = connection;
    if (open != null) {
      open.session().abort();
    }
  }

  public boolean stopped() {
    return stopped;
  }

  /** Logs out. Unless it has been stopped, the next pass connects anew. */
  @Override
  public void close() {
    FolderSession<S> open = connection;
    connection = null;
    watched = null;
    if (open != null) {
      open.session().close();
    }
  }
}
