package org.sievewatch.agent.adapter.imap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A UID FETCH in which one message that cannot be read costs the others nothing. A UID of which an
 * OK says nothing does not exist, and is not asked for again.
 */
abstract class Fetch {
  private static final Logger LOG = LoggerFactory.getLogger(Fetch.class);

  /** A refused set is asked for again in so many parts, down to single messages. */
  private static final int PARTS = 8;

  /** How a command differs from the one before it. */
  enum Attempt {
    FIRST,
    /** For mail that was announced during the first. */
    LATE,
    /** For what the first has cut short. */
    LONG,
    /** After a NO, or data that was lacking. */
    AGAIN,
    /** After a BAD. */
    PLAIN
  }

  final Pipeline pipeline;
  final String folder;
  private @Nullable Search refusedSearch;
  private int unanswered;
  private boolean anyKept;

  /** Refused parts that are asked for again only once the server has handed out some message. */
  private final List<Runnable> heldBack = new ArrayList<>();

  Fetch(Pipeline pipeline, String folder) {
    this.pipeline = pipeline;
    this.folder = folder;
  }

  /** The items to ask for, in parentheses. */
  abstract String items(Attempt attempt);

  /** Keeps the message if nothing of it is lacking, and says so. */
  abstract boolean keep(FetchItems items);

  /** Is offered what a second OK has left incomplete, which is all that the server has. */
  void settleFor(FetchItems items) {}

  abstract boolean has(long uid);

  /** All that was asked for has been answered. It may ask for more. */
  void answered() {}

  final void ask(Uids uids, Attempt attempt) {
    String items = items(attempt);
    for (Uids part : pipeline.parts(uids, "UID FETCH  ".length() + items.length())) {
      unanswered++;
      pipeline.queue(new Part(part, items, attempt));
    }
  }

  /** Throws if the trouble was with the whole folder, not with some of its messages. */
  final void requireFolder() {
    if (refusedSearch != null) {
      refusedSearch.result();
    }
  }

  private void askInParts(Uids uids, Attempt attempt) {
    for (Uids part : uids.split(Integer.MAX_VALUE, (uids.size() + PARTS - 1) / PARTS)) {
      ask(part, attempt);
    }
  }

  /**
   * If every part is refused, the trouble is likely the server's own (Yahoo), and asking for each
   * message would make it worse. The two ends of each part serve as samples.
   */
  private void askForSamples(Uids uids, Attempt attempt) {
    askInParts(uids.where(uid -> uid == uids.first() || uid == uids.last()), attempt);
    heldBack.add(
        () -> askInParts(uids.where(uid -> uid != uids.first() && uid != uids.last()), attempt));
  }

  private void oneAnswered() {
    if (anyKept) {
      heldBack.forEach(Runnable::run);
      heldBack.clear();
    }
    if (--unanswered == 0) {
      answered();
    }
  }

  private final class Part extends Command {
    private final Attempt attempt;
    private final Map<Long, FetchItems> incomplete = new HashMap<>();
    private long highest;
    private long arrivals;

    Part(Uids uids, String items, Attempt attempt) {
      super(Kind.FETCH, "UID FETCH " + uids.written() + " " + items, Fetch.this.folder, uids);
      this.attempt = attempt;
    }

    @Override
    boolean begin() {
      arrivals = pipeline.selection().arrivals();
      return false;
    }

    @Override
    boolean take(FetchItems items) {
      if (has(items.uid)) {
        return true;
      }
      FetchItems earlier = incomplete.isEmpty() ? null : incomplete.remove(items.uid);
      if (earlier != null) {
        items.add(earlier);
      }
      highest = Math.max(highest, items.uid);
      boolean kept = keep(items);
      if (kept) {
        anyKept = true;
        pipeline.connection().progressed();
      } else {
        incomplete.put(items.uid, items);
      }
      return kept;
    }

    @Override
    void end(Status status) {
      followUp(status);
      oneAnswered();
    }

    private void followUp(Status status) {
      boolean retried = attempt == Attempt.AGAIN || attempt == Attempt.PLAIN;
      if (!status.ok() || status.code().equals("MESSAGELIMIT")) {
        narrowDown(status, retried);
        return;
      }
      if (retried) {
        incomplete.values().forEach(Fetch.this::settleFor);
      } else if (!incomplete.isEmpty()) {
        ask(Uids.of(incomplete.keySet()), Attempt.AGAIN);
      }
      // Dovecot fetches what it has announced so far, and announces the rest afterwards.
      if (attempt == Attempt.FIRST && arrivals != pipeline.selection().arrivals()) {
        ask(uids.where(uid -> uid > highest), Attempt.LATE);
      }
    }

    private void narrowDown(Status status, boolean retried) {
      Uids missing = uids.where(uid -> !has(uid));
      Attempt next = status.bad() ? Attempt.PLAIN : Attempt.AGAIN;
      if (retried && uids.size() == 1) {
        LOG.debug("{} of {} cannot be fetched: {}", uids.written(), folder, status.quoted());
      } else if (retried && !anyKept && missing.size() > 2) {
        askForSamples(missing, next);
      } else if (retried || missing.size() <= 1) {
        askInParts(missing, next);
      } else {
        unanswered++;
        // Most of a guessed range may not exist.
        Search.followUp(
            pipeline,
            folder,
            missing.first(),
            missing.last(),
            search -> {
              if (search.refused()) {
                refusedSearch = search;
              } else {
                askInParts(missing.where(search.result()::has), next);
              }
              oneAnswered();
            });
      }
    }
  }
}
