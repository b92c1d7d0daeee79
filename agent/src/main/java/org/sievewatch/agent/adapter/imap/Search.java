package org.sievewatch.agent.adapter.imap;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.MailReader.Criteria;
import org.sievewatch.agent.ports.Pending;

/** A UID SEARCH that finds everything in its range, however many commands that takes. */
final class Search {
  /** Yahoo cuts a result to this under a plain OK, whether or not it names a limit. */
  private static final int KNOWN_CUT = 1000;

  private static final int MOST_RESULTS = 3_000_000;

  private final Pipeline pipeline;
  private final String folder;
  private Uids.Builder found = new Uids.Builder();
  private String criteria = "";

  /** Criteria that wait until the range is known in pages that the server takes whole. */
  private String deferred = "";

  private int unanswered;
  private @Nullable Status refusal;
  private Runnable then = () -> {};

  private Search(Pipeline pipeline, String folder) {
    this.pipeline = pipeline;
    this.folder = folder;
  }

  /** For the session's caller. */
  static Pending<List<Long>> queue(
      Pipeline pipeline, String folder, long first, long last, Criteria criteria) {
    Search search = new Search(pipeline, folder);
    // A server with a limit looks at only so many, and a short result does not show that it did.
    if (pipeline.offered().messageLimit() < Integer.MAX_VALUE) {
      search.deferred = written(criteria);
    } else {
      search.criteria = written(criteria);
    }
    search.ask(Math.max(1, first), Math.min(last, Uids.HIGHEST), Round.FIRST);
    return pipeline.pending(search::result);
  }

  /** Finds out what exists between two UIDs, as a follow-up. */
  static void followUp(
      Pipeline pipeline, String folder, long first, long last, Consumer<Search> then) {
    Search search = new Search(pipeline, folder);
    search.then = () -> then.accept(search);
    search.ask(first, last, Round.PAGE);
  }

  /** The server compares days in a zone of its own, so each bound is a day wider. */
  private static String written(Criteria criteria) {
    Instant since = criteria.since();
    Instant before = criteria.before();
    return (since == null ? "" : " SINCE " + Dates.day(since.minus(Duration.ofDays(1))))
        + (before == null ? "" : " BEFORE " + Dates.day(before.plus(Duration.ofDays(2))))
        + (criteria.unseen() ? " UNSEEN" : "");
  }

  boolean refused() {
    return refusal != null;
  }

  Uids result() {
    if (refusal != null) {
      throw pipeline.connection().refused("search " + folder, refusal);
    }
    return found.build();
  }

  private void ask(long first, long last, Round round) {
    if (first <= last) {
      unanswered++;
      boolean star =
          last == Uids.HIGHEST
              && round != Round.CHECK
              && pipeline.selection().star() != Selection.Trust.FAILS;
      pipeline.queue(new Page(first, last, round, star));
    }
  }

  private void answered() {
    if (--unanswered > 0) {
      return;
    }
    if (!deferred.isEmpty() && refusal == null) {
      Uids all = found.build();
      found = new Uids.Builder();
      criteria = deferred;
      deferred = "";
      for (Uids page : all.split(Integer.MAX_VALUE, pipeline.offered().messageLimit())) {
        ask(page.first(), page.last(), Round.PAGE);
      }
    }
    then.run();
  }

  private enum Round {
    FIRST,
    /** For mail that was announced during the first. */
    AGAIN,
    PAGE,
    /** In other words, after a search up to the newest message has found nothing. */
    CHECK
  }

  private final class Page extends Command {
    private final long first;
    private final long last;
    private final Round round;
    private final boolean star;
    private boolean anyHeard;
    private final Uids.Builder heard = new Uids.Builder();
    private long arrivals;

    Page(long first, long last, Round round, boolean star) {
      super(
          Kind.SEARCH,
          round == Round.CHECK && criteria.isEmpty()
              ? "UID SEARCH ALL"
              : "UID SEARCH UID " + first + ":" + (star ? "*" : last) + criteria,
          Search.this.folder,
          Uids.NONE);
      this.first = first;
      this.last = last;
      this.round = round;
      this.star = star;
    }

    @Override
    boolean begin() {
      arrivals = pipeline.selection().arrivals();
      if (round != Round.PAGE) {
        pipeline.selection().searching();
      }
      return false;
    }

    @Override
    boolean hear(Line line) {
      ReplyTokens data = line.data();
      if (line.is("SEARCH")) {
        while (data.more()) {
          long uid = data.number();
          if (uid < 0) {
            data.skip();
          } else {
            add(uid);
          }
        }
        return true;
      }
      // RFC 9051 §7.3.4.
      while (line.is("ESEARCH") && data.more()) {
        if (data.take("ALL")) {
          for (long uid : orGarbled(Uids.expand(data.word(), MOST_RESULTS))) {
            add(uid);
          }
        } else {
          data.skip();
        }
      }
      return line.is("ESEARCH");
    }

    private long[] orGarbled(long @Nullable [] uids) {
      if (uids == null) {
        throw tooMany();
      }
      return uids;
    }

    private void add(long uid) {
      anyHeard = true;
      // n:* also names the newest message when that is below n (RFC 3501 §6.4.8).
      if (uid >= first && uid <= last) {
        if (found.count() + heard.count() >= MOST_RESULTS) {
          throw tooMany();
        }
        heard.add(uid);
      }
    }

    private ServerFailure tooMany() {
      return pipeline
          .connection()
          .garbled("answered a search with a broken set, or over " + MOST_RESULTS + " messages");
    }

    @Override
    void end(Status status) {
      if (status.ok()) {
        Uids page = heard.build();
        for (int i = 0; i < page.size(); i++) {
          found.add(page.at(i));
        }
        askForTheRest(page, status);
        check(page);
      } else if (!pipeline.selection().isEmpty()) {
        // Proton Bridge refuses a search by UID in an empty folder, where there is nothing to find.
        refusal = status;
      }
      answered();
    }

    /** An empty answer is not believed against EXISTS, until {@code *} has been seen to work. */
    private void check(Uids page) {
      Selection selection = pipeline.selection();
      if (star && anyHeard) {
        selection.star(Selection.Trust.WORKS);
      } else if (round == Round.CHECK && !page.isEmpty()) {
        selection.star(Selection.Trust.FAILS);
      } else if (round == Round.CHECK
          && !anyHeard
          && criteria.isEmpty()
          && selection.mayHoldFrom(1)) {
        refusal =
            Status.of(
                false, false, "it finds no message, though it says that the folder holds some");
      } else if (round != Round.CHECK
          && !anyHeard
          && last == Uids.HIGHEST
          && selection.star() != Selection.Trust.WORKS
          && selection.mayHoldFrom(first)) {
        ask(first, last, Round.CHECK);
      }
    }

    private void askForTheRest(Uids page, Status status) {
      boolean limited = status.code().equals("MESSAGELIMIT");
      boolean cut =
          limited || page.size() == KNOWN_CUT || page.size() >= pipeline.offered().messageLimit();
      // Dovecot searches what it has announced so far, and announces the rest afterwards.
      boolean stale = round == Round.FIRST && arrivals != pipeline.selection().arrivals();
      long lowest = page.isEmpty() ? first : page.first();
      if (limited) {
        // RFC 9738 §3.1: the limit, and then the lowest UID that was looked at.
        ReplyTokens details = status.details();
        details.skip();
        long lookedAt = details.number();
        lowest = lookedAt > first && lookedAt <= last ? lookedAt : lowest;
      }
      if (cut) {
        ask(first, lowest - 1, Round.PAGE);
      }
      if (stale || (cut && !page.isEmpty())) {
        ask(page.isEmpty() ? first : page.last() + 1, last, stale ? Round.AGAIN : Round.PAGE);
      }
    }
  }
}
