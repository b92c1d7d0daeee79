package org.sievewatch.agent.pass;

import java.io.OutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.execute.Connection;
import org.sievewatch.agent.plan.BadFolder;
import org.sievewatch.agent.plan.FolderNames;
import org.sievewatch.agent.plan.Past;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Fetched;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.ports.ServerFailure;
import org.sievewatch.agent.ports.Sighting;
import org.sievewatch.config.Account;
import org.sievewatch.engine.message.Message;

/**
 * Reads one mailbox under one numbering. Dovecot hangs up on a damaged message, so once the link is
 * wary this reads nothing ahead, and singles such a message out.
 */
final class Mailbox {
  /**
   * Singling one message out of a batch takes 14. More than this, and the fault is not a message's.
   */
  private static final int MOST_LOSSES_IN_A_ROW = 40;

  private final Link link;
  private final String folder;
  private final FolderState state;
  private final @Nullable Set<String> fields;
  private int lossesInARow;

  /** For a folder that has just been opened. */
  Mailbox(Link link, String folder, FolderState state, @Nullable Set<String> fields) {
    this.link = link;
    this.folder = folder;
    this.state = state;
    this.fields = fields;
  }

  /** The server's name for a mailbox that the user named. */
  static String folder(Connection connection, String name) {
    try {
      return name.equalsIgnoreCase(FolderNames.INBOX)
          ? FolderNames.INBOX
          : connection.names().resolve(name);
    } catch (BadFolder bad) {
      throw Failure.misconfigured(bad.getMessage() + ". Name a mailbox that exists.");
    }
  }

  /** Why a folder did not open. A name that has never been seen to work is the user's mistake. */
  static Failure unopened(Link link, String folder, FolderState state, boolean seenBefore) {
    link.close(); // Commands that were sent behind the SELECT have failed too.
    Connection connection = link.connection();
    if (!connection.gone(folder)) {
      return new Failure(
          Problem.Severity.DEFERRED,
          "open " + folder,
          folder + " cannot be opened; the server said: " + state.reply().text(),
          null);
    }
    String some =
        connection.names().all().stream().sorted().limit(12).collect(Collectors.joining(", "));
    return new Failure(
        seenBefore ? Problem.Severity.DEFERRED : Problem.Severity.MISCONFIGURED,
        "open " + folder,
        (seenBefore
                ? folder + " has been renamed or deleted. Put it back, or change `mailboxes`"
                : "there is no mailbox " + folder + ". Name one that exists")
            + "; the server has "
            + some
            + ".",
        null);
  }

  String folder() {
    return folder;
  }

  FolderState state() {
    return state;
  }

  /**
   * Yahoo shows only a folder's newest messages, so a pass that meets that many may have missed
   * older ones.
   */
  void warnIfCut(int seen, Account account, Tally tally) {
    int visible = account.quirks().visibleMessages();
    if (visible > 0 && seen >= visible) {
      tally.add(
          new Problem(
              Problem.Severity.NOTICE,
              "window " + folder,
              account.provider().name()
                  + " shows only the newest "
                  + Wording.messages(visible)
                  + " of "
                  + folder
                  + ". Older ones come into view as these leave; `sievewatch apply` then filters them."));
    }
  }

  /** Whole headers are ten times the size of a few fields. */
  int batchSize() {
    return fields == null ? 1000 : 10_000;
  }

  /** A fetched message, as yet without a past. */
  Candidate stranger(Fetched message, Message header, long uidNext) {
    Sighting sighting =
        link.connection().sighting(message, header, folder, state.uidValidity(), uidNext);
    return new Candidate(
        message, sighting, new Past(sighting, List.of(), Instant.EPOCH), Candidate.Trial.NONE);
  }

  /** The connection, with this mailbox open. */
  Connection open() {
    Connection connection = link.connection();
    FolderState now = connection.open(folder);
    if (!now.reply().ok() || now.uidValidity() != state.uidValidity()) {
      throw new ServerFailure(
          ServerFailure.Kind.LOST,
          folder + " was renumbered or removed during the pass",
          Duration.ZERO,
          null);
    }
    return connection;
  }

  /** Asks for headers, so that the server works while we do. */
  Pending<List<Fetched>> readAhead(List<Long> uids) {
    if (link.wary()) {
      List<Fetched> read = readWarily(uids);
      return () -> read;
    }
    MailSession session = open().session();
    Pending<List<Fetched>> fetched = session.fetch(uids, fields);
    session.flush();
    return fetched;
  }

  private List<Fetched> readWarily(List<Long> uids) {
    MailSession session = open().session();
    try {
      List<Fetched> fetched = session.fetch(uids, fields).get();
      lossesInARow = 0;
      return fetched;
    } catch (ServerFailure failure) {
      survive(failure);
      if (uids.size() == 1) {
        return List.of();
      }
      List<Fetched> halves = new ArrayList<>(readWarily(uids.subList(0, uids.size() / 2)));
      if (!Fetched.full(halves)) {
        halves.addAll(readWarily(uids.subList(uids.size() / 2, uids.size())));
      }
      return halves;
    }
  }

  /** Whether several bodies may be asked for at once. */
  boolean inBulk() {
    return !link.wary();
  }

  /** See {@link MailSession#download}. */
  Set<Long> download(Map<Long, Long> sizes, LongFunction<OutputStream> sink) {
    MailSession session = open().session();
    try {
      Set<Long> whole = session.download(sizes, sink);
      lossesInARow = 0;
      return whole;
    } catch (ServerFailure failure) {
      survive(failure);
      return Set.of();
    }
  }

  private void survive(ServerFailure failure) {
    if (++lossesInARow > MOST_LOSSES_IN_A_ROW) {
      throw failure;
    }
    link.survive(failure);
  }
}
