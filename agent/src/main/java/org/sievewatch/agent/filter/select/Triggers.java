package org.sievewatch.agent.filter.select;

import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;
import org.sievewatch.agent.filter.plan.Arrival;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.MessageHistory;
import org.sievewatch.agent.filter.plan.SteeringFolders;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.config.Account;
import org.sievewatch.engine.runtime.Program;

/** Picks the trigger for a message. {@code scripts} gives a script's last good version. */
public record Triggers(
    Account account, ReconnectingSession<?> imap, Function<Path, Program> scripts) {
  /** Empty if no trigger of its folder fits. */
  Optional<MessageSelector.Treatment> treatment(Arrival arrival, MessageHistory history) {
    FolderNames names = imap.connection().names();
    Optional<String> from = arrival.from();
    return new SteeringFolders(account.steering(), names)
        .trigger(arrival.here().mailbox(), from)
        .map(
            trigger ->
                new MessageSelector.Treatment.Event(
                    scripts.apply(trigger.script()),
                    arrival.known(),
                    from.map(names::scriptName).orElse("")))
        // A message that has left a mark must not be taken for its own duplicate.
        .map(event -> new MessageSelector.Treatment.Run(true, history.marked(), event));
  }
}
