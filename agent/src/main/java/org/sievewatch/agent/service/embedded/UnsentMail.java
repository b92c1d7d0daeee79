package org.sievewatch.agent.service.embedded;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.config.Account;

/**
 * Counts the messages for which a send was left out because they are old. The command line shows
 * that in its log. A program may have no log, so there it is a problem. Safe for many threads.
 */
public final class UnsentMail {
  private record Found(Entry first, long count) {}

  private final Map<String, Found> byAccount = new LinkedHashMap<>();

  public static boolean leftOutIn(Entry entry) {
    return entry.decision().notes().stream().anyMatch(UnsentMail::isLeftOut);
  }

  public synchronized void count(Account account, Entry entry) {
    if (leftOutIn(entry)) {
      byAccount.merge(
          account.name(),
          new Found(entry, 1),
          (before, next) -> new Found(before.first(), before.count() + 1));
    }
  }

  /** One for each account that has such mail. */
  public synchronized List<Problem> problems() {
    return byAccount.entrySet().stream()
        .map(found -> problem(found.getValue()).about(found.getKey()))
        .toList();
  }

  private static Problem problem(Found found) {
    Note note =
        found.first().decision().notes().stream()
            .filter(UnsentMail::isLeftOut)
            .findFirst()
            .orElseThrow();
    return new Problem(
        Problem.Severity.FAILED,
        "old mail",
        Wording.message(found.first().message())
            + (found.count() > 1 ? " and " + Wording.messages(found.count() - 1) + " more" : "")
            + ": "
            + Wording.note(note)
            + ". Mail is old if it was there before the first pass, or arrived over seven days ago."
            + " In a test, call runOnce() or watch() before you deliver the message.");
  }

  private static boolean isLeftOut(Note note) {
    return note.kind() == Note.Kind.OLD_MAIL_NOT_SENT;
  }
}
