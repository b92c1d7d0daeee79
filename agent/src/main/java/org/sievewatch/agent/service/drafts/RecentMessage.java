package org.sievewatch.agent.service.drafts;

import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.LimitExceeded;
import org.sievewatch.engine.message.Message;

/**
 * A message, with what a rule for its like would need.
 *
 * @param from decoded, and only to be shown: an encoded name can spell any address
 * @param address the sender's, as a script sees it; empty unless there is exactly one
 */
public record RecentMessage(
    Instant received, String from, String address, String subject, String listId) {
  private static final int LONGEST = 300;

  static Optional<RecentMessage> of(FetchedMessage fetched) {
    return of(
        Objects.requireNonNullElse(fetched.received(), Instant.EPOCH), Identity.header(fetched));
  }

  static Optional<RecentMessage> of(Instant received, Message message) {
    try {
      return Optional.of(
          new RecentMessage(
              received,
              field(message, "from"),
              address(message),
              field(message, "subject"),
              field(message, "list-id")));
    } catch (LimitExceeded tooLarge) {
      return Optional.empty();
    }
  }

  private static String address(Message message) {
    List<Address> all =
        message.header().addresses("from").stream().filter(Address::isValid).toList();
    String address = all.size() == 1 ? all.get(0).all().toString() : "";
    return address.equals(shown(address)) ? address : "";
  }

  private static String field(Message message, String name) {
    return shown(message.text(name).orElse(""));
  }

  private static String shown(String value) {
    String text = SafeText.line(value);
    return text.length() <= LONGEST
        ? text
        : text.substring(0, text.offsetByCodePoints(LONGEST, -1)) + "…";
  }
}
