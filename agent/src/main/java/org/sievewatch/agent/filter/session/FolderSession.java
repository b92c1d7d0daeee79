package org.sievewatch.agent.filter.session;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.ExclusiveFolders;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.config.Account;
import org.sievewatch.engine.message.Message;

/**
 * A connection, with what it knows of the folders and which of them is open. For one thread.
 *
 * @param <S> {@link MailSession} where mail may be changed, and {@link MailReader} where it may not
 */
public final class FolderSession<S extends MailReader> {
  private static final int PAGE = 2000;
  private static final Set<String> PASSING = Set.of("UNAVAILABLE", "INUSE", "SERVERBUG", "LIMIT");

  private record Opened(String folder, boolean forWork, Pending<FolderState> state) {}

  private final S session;
  private final Account account;
  private final FolderListCache lists;

  private final Map<String, Pending<FolderState>> prefetched = new HashMap<>();
  private @Nullable Opened opened;
  private @Nullable Pending<FolderTree> listing;
  private @Nullable FolderNames names;
  private @Nullable Boolean ignoresCase;

  /** Whether the names were listed during this pass. */
  private boolean current;

  public FolderSession(S session, Account account, FolderListCache lists) {
    this.session = session;
    this.account = account;
    this.lists = lists;
  }

  public MailReader session() {
    return session;
  }

  public Account account() {
    return account;
  }

  /** The session, for a command that changes something. */
  public S changing() {
    prefetched.clear();
    return session;
  }

  /** Starts a pass. If the folders must be listed, that rides with the next command. */
  public void begin() {
    names = null;
    current = false;

    prefetched.clear();
    listing = lists.get(account) == null ? session.list() : null;
  }

  /** The folders, as they were at most a minute before this pass. */
  public FolderNames names() {
    if (names == null) {
      FolderTree tree = listing == null ? lists.get(account) : null;
      if (tree == null) {
        tree = (listing == null ? session.list() : listing).get();
        listing = null;
        current = true;
        lists.put(account, tree);
      }
      names =
          new FolderNames(
              ExclusiveFolders.marked(tree, account.quirks()), account, this::ignoresCase);
    }
    return names;
  }

  /** The folders, as they were during this pass. */
  public FolderNames currentNames() {
    FolderNames known = names();
    if (current) {
      return known;
    }
    foldersChanged();
    return names();
  }

  public void foldersChanged() {
    lists.forget(account);
    listing = null;
    names = null;
  }

  /** Whether a folder that would not open is no longer there at all. */
  public boolean gone(String folder) {
    foldersChanged();
    return !names().exists(folder);
  }

  /** Opens a folder for work, unless it is open. */
  public FolderState open(String folder) {
    Opened now = opened;
    boolean usable =
        now != null
            && now.folder().equals(folder)
            && now.forWork()
            && now.state().get().reply().ok();
    return now != null && usable ? now.state().get() : reopen(folder).get();
  }

  /** Opens a folder for work anew, which brings the session's view of it up to date. */
  public Pending<FolderState> reopen(String folder) {
    return opened(folder, true, session.open(folder));
  }

  /** Opens a folder anew, only to read it. */
  public FolderState examine(String folder) {
    return opened(folder, false, session.examine(folder)).get();
  }

  private Pending<FolderState> opened(String folder, boolean forWork, Pending<FolderState> state) {
    opened = new Opened(folder, forWork, state);
    return state;
  }

  /**
   * Asks early for folders that the next {@link #targets} will probably want. Nothing may be
   * changed in between.
   */
  public void prefetchTargets(Set<String> folders) {
    prefetched.clear();
    folders.forEach(folder -> prefetched.put(folder, session.status(folder)));
    session.flush();
  }

  /** How each folder stands now, in one round trip. This may change which folder is open. */
  public Map<String, Target> targets(Set<String> folders) {
    Map<String, Pending<FolderState>> asked = new LinkedHashMap<>();
    for (String folder : folders) {
      Pending<FolderState> early = prefetched.get(folder);
      asked.put(folder, early != null ? early : session.status(folder));
    }
    prefetched.clear();
    Map<String, Target> targets = new HashMap<>();
    asked.forEach(
        (folder, status) ->
            targets.put(folder, target(folder, askAgainIfBusy(folder, status.get()))));
    return targets;
  }

  /** Asks once more where the refusal says nothing of the folder (RFC 5530). */
  private FolderState askAgainIfBusy(String folder, FolderState status) {
    return PASSING.contains(status.reply().code()) ? session.status(folder).get() : status;
  }

  private boolean existsUnder(String name) {
    Reply reply = askAgainIfBusy(name, session.status(name).get()).reply();
    if (PASSING.contains(reply.code())) {
      throw new Failure(
          Problem.Severity.DEFERRED,
          "status",
          "cannot tell whether "
              + name
              + " exists; the server said: "
              + reply.text()
              + ". The next pass asks again.",
          null);
    }
    return reply.ok();
  }

  private Target target(String folder, FolderState status) {
    // NetEase names no UIDNEXT; one above the highest UID serves as well.
    FolderState state = status.reply().ok() && status.uidNext() == 0 ? examine(folder) : status;
    if (!state.reply().ok()) {
      return Target.unknown(folder);
    }
    if (state.uidNext() > 0) {
      return new Target(folder, state.uidValidity(), state.uidNext());
    }
    List<Long> uids = session.search(1, MailReader.LAST, MailReader.Criteria.ALL).get();
    return new Target(folder, state.uidValidity(), FolderState.uidAbove(uids));
  }

  /** Those of these UIDs (ascending) that the open folder still holds. */
  public Set<Long> existing(List<Long> uids) {
    if (uids.isEmpty()) {
      return Set.of();
    }
    Set<Long> existing =
        new HashSet<>(
            session.search(uids.get(0), uids.get(uids.size() - 1), MailReader.Criteria.ALL).get());
    existing.retainAll(new HashSet<>(uids));
    return existing;
  }

  /** Fetches just enough to recognise messages of the open folder, a page at a time. */
  public void fetchIdentities(List<Long> uids, Consumer<List<FetchedMessage>> page) {
    Set<String> fields = account.quirks().wholeHeader() ? null : Set.copyOf(Identity.FIELDS);
    for (int from = 0, size = PAGE; from < uids.size(); ) {
      List<Long> asked = uids.subList(from, Math.min(from + size, uids.size()));
      List<FetchedMessage> fetched = session.fetch(asked, fields).get();
      page.accept(fetched);
      from += FetchedMessage.covered(asked, fetched).size();
      size = FetchedMessage.fitting(fetched, PAGE);
    }
  }

  /** What the journal keeps of a fetched message. */
  public MessageSnapshot snapshot(
      FetchedMessage fetched, Message header, String folder, long uidValidity, long uidNext) {
    return Identity.snapshot(
        fetched,
        header,
        !account.quirks().inexactSize(),
        new MessageRef(folder, uidValidity, fetched.uid()),
        uidNext);
  }

  /** No capability says so, but a server that ignores case knows a folder by another spelling. */
  private boolean ignoresCase() {
    if (ignoresCase == null) {
      FolderNames known = names();
      ignoresCase =
          known.all().stream()
              .filter(folder -> !folder.equals(FolderNames.INBOX))
              .map(folder -> folder.toUpperCase(Locale.ROOT))
              .filter(respelt -> !known.exists(respelt))
              .findFirst()
              .map(this::existsUnder)
              .orElse(false);
    }
    return ignoresCase;
  }
}
