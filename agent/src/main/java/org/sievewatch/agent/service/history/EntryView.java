package org.sievewatch.agent.service.history;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.config.Account;

/**
 * What was done to one message, or would be.
 *
 * @param id null if the entry is only planned, and so is {@code run}
 * @param command what started its run
 */
public record EntryView(
    @Nullable Long id,
    @Nullable Long run,
    String command,
    Instant time,
    String account,
    String mailbox,
    long uid,
    String messageId,
    String from,
    String subject,
    Decision.Kind decision,
    List<String> actions,
    List<StepView> steps,
    List<String> newFolders,
    List<String> notes,
    @Nullable Long undoes,
    @Json.Omit Entry entry) {
  public static EntryView of(Account account, Entry entry) {
    return of(account, entry, entry.run().kind().name().toLowerCase(Locale.ROOT));
  }

  public static EntryView of(Account account, Entry entry, String command) {
    MessageSnapshot message = entry.message();
    Decision decision = entry.decision();
    return new EntryView(
        orNull(entry.id()),
        orNull(entry.run().id()),
        command,
        entry.at().truncatedTo(ChronoUnit.SECONDS),
        account.name(),
        message.ref().mailbox(),
        message.ref().uid(),
        message.messageId(),
        message.from(),
        message.subject(),
        decision.kind(),
        decision.actions().stream().map(Wording::action).toList(),
        entry.steps().stream().flatMap(step -> StepView.of(entry, step).stream()).toList(),
        entry.newFolders(),
        decision.notes().stream().map(Wording::note).toList(),
        orNull(decision.undoes()),
        entry);
  }

  private static @Nullable Long orNull(long id) {
    return id == 0 ? null : id;
  }
}
