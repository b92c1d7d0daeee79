package org.sievewatch.agent.filter.session;

import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.engine.message.MappedPart;
import org.sievewatch.engine.message.Message;

/**
 * Reads one mailbox under one numbering. Dovecot hangs up on a damaged message, so after a lost
 * connection this reads nothing ahead, and singles such a message out.
 */
public final class MailboxReader {
  /**
   * Finding one bad message in a batch costs 14 connections. Past this many, no message is the
   * cause.
   */
  private static final int MOST_LOSSES_IN_A_ROW = 40;

  private static final int FOLDERS_NAMED = 12;

  private final ReconnectingSession<?> imap;
  private final BatchSizes sizes;
  private final String folder;
  private final FolderState state;
  private final @Nullable Set<String> fields;

  private String shownAs;
  private int lossesInARow;

  /** For a folder that has just been opened. */
  public MailboxReader(
      ReconnectingSession<?> imap,
      BatchSizes sizes,
      String folder,
      FolderState state,
      @Nullable Set<String> fields) {
    this.sizes = sizes;
    this.imap = imap;
    this.folder = folder;
    this.shownAs = folder;
    this.state = state;
    this.fields = fields;
  }

  /** The server's name for a mailbox that the user named. */
  public static String folder(FolderSession<?> connection, String name) {
    try {
      return name.equalsIgnoreCase(FolderNames.INBOX)
          ? FolderNames.INBOX
          : connection.names().resolve(name);
    } catch (BadFolder bad) {
      throw Failure.misconfigured(bad.getMessage() + ". Name a mailbox that exists.");
    }
  }

  /** Why a folder did not open. A name that has never been seen to work is the user's mistake. */
  public static Failure unopened(
      ReconnectingSession<?> imap, String folder, FolderState state, boolean seenBefore) {
    imap.close(); // Commands that were sent behind the SELECT have failed too.
    FolderSession<?> connection = imap.connection();
    if (!connection.gone(folder)) {
      return new Failure(
          Problem.Severity.DEFERRED,
          "open " + folder,
          folder + " cannot be opened; the server said: " + state.reply().text(),
          null);
    }
    List<String> all = connection.names().all();
    String some =
        all.stream().sorted().limit(FOLDERS_NAMED).collect(Collectors.joining(", "))
            + (all.size() > FOLDERS_NAMED ? " and " + (all.size() - FOLDERS_NAMED) + " more" : "");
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

  public String folder() {
    return folder;
  }

  public FolderState state() {
    return state;
  }

  public int batchSize() {
    return fields == null ? sizes.wholeHeaders() : sizes.someFields();
  }

  /**
   * Makes its messages look as if they were in another folder. No step can be carried out on those.
   */
  public void showAs(String other) {
    shownAs = other;
  }

  /** What the journal keeps of a message that was fetched here. */
  public MessageSnapshot snapshot(FetchedMessage message, Message header, long uidNext) {
    return imap.connection().snapshot(message, header, shownAs, state.uidValidity(), uidNext);
  }

  /** The connection, with this mailbox open. */
  public FolderSession<?> open() {
    FolderSession<?> connection = imap.connection();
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
  public Pending<List<FetchedMessage>> readAhead(List<Long> uids) {
    if (imap.recovering()) {
      List<FetchedMessage> read = readInHalves(uids);
      return () -> read;
    }
    MailReader session = open().session();
    Pending<List<FetchedMessage>> fetched = session.fetch(uids, fields);
    session.flush();
    return fetched;
  }

  private List<FetchedMessage> readInHalves(List<Long> uids) {
    MailReader session = open().session();
    try {
      List<FetchedMessage> fetched = session.fetch(uids, fields).get();
      lossesInARow = 0;
      return fetched;
    } catch (ServerFailure failure) {
      survive(failure);
      if (uids.size() == 1) {
        return List.of();
      }
      List<FetchedMessage> halves = new ArrayList<>(readInHalves(uids.subList(0, uids.size() / 2)));
      if (!FetchedMessage.full(halves)) {
        halves.addAll(readInHalves(uids.subList(uids.size() / 2, uids.size())));
      }
      return halves;
    }
  }

  /** Whether several bodies may be asked for at once. */
  public boolean inBulk() {
    return !imap.recovering();
  }

  /** See {@link MailReader#download}. */
  public Set<Long> download(Map<Long, Long> sizes, LongFunction<OutputStream> sink) {
    return surviving(
        session -> {
          Set<Long> whole = session.download(sizes, sink);
          lossesInARow = 0;
          return whole;
        },
        Set.of());
  }

  /** See {@link MailReader#partMaps}. */
  public Map<Long, List<MappedPart>> partMaps(List<Long> uids) {
    return surviving(session -> session.partMaps(uids), Map.of());
  }

  /** See {@link MailReader#slices}. */
  public Map<MailReader.Slice, byte[]> slices(List<MailReader.Slice> wanted) {
    return surviving(
        session -> {
          Map<MailReader.Slice, byte[]> slices = session.slices(wanted);
          lossesInARow = 0;
          return slices;
        },
        Map.of());
  }

  private <T> T surviving(Function<MailReader, T> request, T afterLoss) {
    MailReader session = open().session();
    try {
      return request.apply(session);
    } catch (ServerFailure failure) {
      survive(failure);
      return afterLoss;
    }
  }

  private void survive(ServerFailure failure) {
    if (++lossesInARow > MOST_LOSSES_IN_A_ROW) {
      throw failure;
    }
    imap.survive(failure);
  }
}
