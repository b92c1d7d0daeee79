package org.sievewatch.agent.filter.execute;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.execute.StepTracker.Task;
import org.sievewatch.agent.filter.plan.ContentDigest;
import org.sievewatch.agent.filter.plan.ContentDigest.Summary;
import org.sievewatch.agent.filter.session.FolderSession;
import org.sievewatch.agent.filter.session.MessageLocator;
import org.sievewatch.agent.filter.session.MessageLocator.Found;
import org.sievewatch.agent.filter.session.MessageLocator.Wanted;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.engine.message.Header;

/**
 * Reads a stored message back, to see that it holds the edit. An OK to APPEND does not show that:
 * Gmail and Proton Bridge may file the message that they have already.
 */
final class EditCheck {
  enum Result {
    EDITED,
    OTHER_TEXT,
    UNREADABLE
  }

  /** Where these differ from what was uploaded, the server has built the MIME parts anew. */
  private static final List<String> STRUCTURE =
      List.of("content-type", "content-transfer-encoding");

  private static final Pattern PUNCTUATION = Pattern.compile("[\\s\"<>]");

  /** So many messages are read in one round trip. Their headers are held meanwhile. */
  private static final int AT_ONCE = 50;

  private final FolderSession<MailSession> connection;
  private final JournalReader journal;

  EditCheck(FolderSession<MailSession> connection, JournalReader journal) {
    this.connection = connection;
    this.journal = journal;
  }

  static boolean isEdit(Task task) {
    return task.operation() instanceof Operation.Append append && append.edited();
  }

  /** A message that may be what a task has stored. */
  record Claim(Task task, Found stored) {}

  /** Judges messages of the locator's folder, which is open before and afterwards. */
  Map<Claim, Result> check(MessageLocator destination, List<Claim> claims) {
    Map<Claim, Result> results = new HashMap<>();
    for (int from = 0; from < claims.size(); from += AT_ONCE) {
      List<Claim> some = claims.subList(from, Math.min(from + AT_ONCE, claims.size()));
      Map<Long, Summary> stored = destination.summaries(some.stream().map(Claim::stored).toList());
      List<Claim> changed = new ArrayList<>();
      for (Claim claim : some) {
        Summary there = stored.get(claim.stored().uid());
        if (there == null) {
          results.put(claim, Result.UNREADABLE);
        } else if (there.whole().equals(uploaded(claim.task(), Long.MAX_VALUE).whole())) {
          results.put(claim, Result.EDITED);
        } else {
          changed.add(claim);
        }
      }
      StepTracker.group(changed, claim -> SourceCheck.ref(claim.task()).mailbox())
          .forEach((folder, here) -> compareWithOriginals(folder, here, stored, results));
      if (!changed.isEmpty()) {
        MessageLocator.in(connection, DoubtResolver.target(changed.get(0).task()).mailbox());
      }
    }
    return results;
  }

  /**
   * Exchange and Proton rewrite what they store, so there only the edit itself can be looked for.
   */
  private void compareWithOriginals(
      String folder, List<Claim> claims, Map<Long, Summary> stored, Map<Claim, Result> results) {
    MessageLocator source = MessageLocator.in(connection, folder);
    for (Claim claim : claims) {
      Task task = claim.task();
      Wanted wanted = Wanted.at(SourceCheck.ref(task), task.entry().message());
      Found found = source.locate(List.of(wanted)).get(0);
      Summary original = found == null ? null : source.summaries(List.of(found)).get(found.uid());
      Summary there = requireNonNull(stored.get(claim.stored().uid()));
      if (original == null && (found != null || source.mayHide(wanted))) {
        results.put(claim, Result.UNREADABLE);
      } else {
        Summary sent = uploaded(task, Long.MAX_VALUE);
        boolean edited =
            (original == null || holdsFields(there.header(), sent.header(), original.header()))
                && holdsBody(task, there, sent, original);
        results.put(claim, edited ? Result.EDITED : Result.OTHER_TEXT);
      }
    }
  }

  /** Every field that the edit changed must differ from the original's, and none may be lost. */
  private static boolean holdsFields(Header stored, Header sent, Header original) {
    return Stream.concat(sent.fields().stream(), original.fields().stream())
        .map(field -> field.name().toLowerCase(Locale.ROOT))
        .distinct()
        .filter(name -> !name.startsWith("content-") && !name.equals("mime-version"))
        .filter(name -> !values(sent, name).equals(values(original, name)))
        .allMatch(
            name ->
                !values(stored, name).equals(values(original, name))
                    && (stored.has(name) || !sent.has(name)));
  }

  private boolean holdsBody(Task task, Summary stored, Summary sent, @Nullable Summary original) {
    if (stored.text().equals(sent.text())) {
      return true;
    }
    boolean rebuilt =
        connection.account().quirks().rebuildsMail()
            || STRUCTURE.stream()
                .anyMatch(
                    name -> !values(stored.header(), name).equals(values(sent.header(), name)));
    boolean unedited = original != null && stored.text().equals(original.text());
    boolean cutShort = stored.text().equals(uploaded(task, stored.textLength()).text());
    return rebuilt && !unedited && !cutShort;
  }

  private static List<String> values(Header header, String name) {
    return header.decoded(name).stream()
        .map(value -> PUNCTUATION.matcher(value.toString()).replaceAll(""))
        .toList();
  }

  private Summary uploaded(Task task, long mostText) {
    ContentDigest digest = new ContentDigest(mostText);
    try (InputStream in = journal.payload(((Operation.Append) task.operation()).payload()).open()) {
      in.transferTo(digest);
    } catch (IOException unreadable) {
      throw new Failure(
          Problem.Severity.DEFERRED,
          "cannot read an upload",
          "cannot read an edited message from the state: "
              + Failure.reason(unreadable)
              + ". The original stays, and the next pass tries again.",
          unreadable);
    }
    return digest.summary();
  }
}
