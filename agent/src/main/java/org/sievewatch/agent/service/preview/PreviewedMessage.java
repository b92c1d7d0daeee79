package org.sievewatch.agent.service.preview;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.history.EntryView;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.config.Account;

/**
 * What a script would do to one message.
 *
 * @param rules the branches that would be taken
 * @param actionsBefore under the script that is compared against
 */
public record PreviewedMessage(
    @Json.Inline EntryView entry,
    List<ScriptLine> rules,
    @Json.OmitNull @Nullable List<String> actionsBefore) {
  static PreviewedMessage of(
      Account account, Entry entry, PredictedOutcome outcome, @Nullable PredictedOutcome before) {
    return new PreviewedMessage(
        EntryView.of(account, entry, "preview"),
        outcome.fired().stream().map(rule -> new ScriptLine(rule.file(), rule.line())).toList(),
        before == null ? null : before.actions().stream().map(Wording::action).toList());
  }
}
