package org.sievewatch.agent.filter.plan;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.config.Account;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.LimitExceeded;
import org.sievewatch.engine.message.Message;

/**
 * Recovers the envelope from what the delivering server wrote. Only the topmost of each field
 * counts: a sender can add more below.
 */
public record Envelopes(
    String senderField, @Nullable String recipientField, @Nullable String address) {
  private static final String RETURN_PATH = "return-path";
  private static final List<String> RECIPIENT_FIELDS =
      List.of("x-original-to", "envelope-to", "delivered-to");

  /** For mail of no known account. */
  public static final Envelopes PLAIN = new Envelopes(RETURN_PATH, null, null);

  public static Envelopes of(Account account) {
    return new Envelopes(
        account.quirks().envelopeFromHeader().orElse(RETURN_PATH),
        account.envelopeToHeader().orElse(null),
        account.address());
  }

  /** The header fields that it reads, in lower case. */
  public List<String> fields() {
    return Stream.concat(
            RECIPIENT_FIELDS.stream(), Stream.of(RETURN_PATH, senderField, recipientField))
        .filter(Objects::nonNull)
        .map(name -> name.toLowerCase(Locale.ROOT))
        .toList();
  }

  public Envelope read(Message message) {
    try {
      Header header = message.header();
      Field sender = header.first(senderField).or(() -> header.first(RETURN_PATH)).orElse(null);
      return new Envelope(sender == null ? null : path(sender), recipient(header));
    } catch (LimitExceeded tooLarge) {
      return new Envelope(null, address);
    }
  }

  private @Nullable String recipient(Header header) {
    Field named = recipientField == null ? null : header.first(recipientField).orElse(null);
    if (named == null) {
      named = topmost(header);
    }
    String path = named == null ? "" : path(named);
    return path.isEmpty() ? address : path;
  }

  private static @Nullable Field topmost(Header header) {
    for (Field field : header.fields()) {
      for (String name : RECIPIENT_FIELDS) {
        if (field.isNamed(name)) {
          return field;
        }
      }
    }
    return null;
  }

  /** iCloud writes {@code rfc822;me@icloud.com}, and Yahoo adds a date after a semicolon. */
  private static String path(Field field) {
    String value = field.raw().toString();
    int open = value.indexOf('<');
    int close = value.indexOf('>', open + 1);
    if (open >= 0 && close > open) {
      String inner = value.substring(open + 1, close).strip();
      return inner.startsWith("@") ? inner.substring(inner.indexOf(':') + 1) : inner;
    }
    String bare = value.regionMatches(true, 0, "rfc822;", 0, 7) ? value.substring(7) : value;
    return bare.strip().split("[;,\\s]", 2)[0];
  }
}
