package org.sievewatch.agent.ports;

import java.util.List;
import java.util.Set;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

/** Writes the mail that an action sends. It reaches no network. */
public interface Composer {
  /** What an action comes to. */
  sealed interface Draft {}

  /** Mail to send. {@code message} may read the original again each time it is opened. */
  record Letter(String sender, List<String> recipients, Content message) implements Draft {}

  /** Rightly nothing, such as a reject to the null sender. The action counts as done. */
  record Nothing(String why) implements Draft {}

  /** It must not be sent, such as a redirect that loops. The action has failed. */
  record Refused(String why) implements Draft {}

  /** The header fields that {@link #compose} reads without opening the message, in lower case. */
  Set<String> headers();

  /** Only a redirect or a reject may open the message. */
  Draft compose(Action.Sending action, Message message, Envelope envelope);
}
