package org.sievewatch.agent.filter.lists;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.config.Account;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.message.Header;

/** Which addresses a message can teach. */
public final class TaughtAddresses {
  private static final List<String> RECIPIENTS = List.of("to", "cc", "bcc");
  private static final String AUTO_SUBMITTED = "auto-submitted";
  private static final String REDIRECTED = "x-sievewatch-redirected-to";

  /** RFC 5321 §4.5.3.1 allows 64 octets before the @, and 255 after it. */
  private static final int LONGEST = 320;

  private final Set<String> own = new HashSet<>();

  public TaughtAddresses(Account account) {
    Stream.concat(Stream.of(account.address(), account.imap().user()), account.aliases().stream())
        .map(ListMember::key)
        .forEach(own::add);
  }

  /** The header fields that the account's lists read, beside those of a message's identity. */
  public static List<String> fields(Steering steering) {
    return steering.lists().stream().anyMatch(list -> list.learns() == Steering.Learns.RECIPIENTS)
        ? Stream.concat(RECIPIENTS.stream(), Stream.of(AUTO_SUBMITTED, REDIRECTED)).toList()
        : List.of();
  }

  /** Whether it is one of the user's own, with or without a {@code +detail}. */
  public boolean isOwn(String address) {
    return own.contains(address) || own.contains(address.replaceFirst("\\+[^@]*(?=@[^@]*$)", ""));
  }

  List<String> of(Steering.Learns learns, Header header) {
    Stream<String> addresses =
        switch (learns) {
          // Anyone can name further authors, who must not be blocked or approved for that.
          case SENDERS -> valid(header, "from").limit(1);
          case RECIPIENTS -> isAutomatic(header) ? Stream.empty() : recipients(header);
        };
    return addresses.filter(address -> !isOwn(address)).distinct().toList();
  }

  boolean isFromUser(Header header) {
    return valid(header, "from").anyMatch(this::isOwn);
  }

  boolean isToUser(Header header) {
    return recipients(header).anyMatch(this::isOwn);
  }

  private static Stream<String> recipients(Header header) {
    return RECIPIENTS.stream().flatMap(field -> valid(header, field));
  }

  /** RFC 3834 §5: only "no" says that a person sent it. */
  private static boolean isAutomatic(Header header) {
    return header.has(REDIRECTED)
        || header.decoded(AUTO_SUBMITTED).stream()
            .anyMatch(value -> !value.toString().strip().matches("(?is)no([\\s;(].*)?"));
  }

  private static Stream<String> valid(Header header, String field) {
    return header.addresses(field).stream()
        .filter(address -> address.isValid() && address.all().length() <= LONGEST)
        .map(address -> ListMember.key(address.all().toString()))
        .filter(
            address ->
                !address.startsWith("@") && address.chars().noneMatch(Character::isISOControl));
  }
}
