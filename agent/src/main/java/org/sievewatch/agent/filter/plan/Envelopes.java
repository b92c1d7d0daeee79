package org.sievewatch.agent.filter.plan;

import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Pattern;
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
 * counts: a sender can add more below. The address before aliases were expanded is preferred, but
 * only above the hop that brought the message in from outside.
 */
public record Envelopes(
    String senderField, @Nullable String recipientField, @Nullable String address) {
  private static final String RETURN_PATH = "return-path";
  private static final String DELIVERED_TO = "delivered-to";
  private static final String RECEIVED = "received";
  private static final List<String> RECIPIENT_FIELDS =
      List.of("x-original-to", "envelope-to", DELIVERED_TO, RECEIVED);
  private static final Pattern COMMENT = Pattern.compile("\\([^()]*+\\)");
  private static final Pattern PROTOCOL = Pattern.compile("(?i)\\swith\\s++(\\w++)");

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
      named = fromOwnServer(header);
    }
    String path = named == null ? "" : path(named);
    return path.isEmpty() ? address : path;
  }

  private static @Nullable Field fromOwnServer(Header header) {
    // Without any Received field, nothing shows where the server's own fields end.
    boolean traced = header.has(RECEIVED);
    for (Field field : header.fields()) {
      if (field.isNamed("x-original-to") || field.isNamed("envelope-to")) {
        return field;
      }
      if (traced ? field.isNamed(RECEIVED) && !isLocalHop(field) : field.isNamed(DELIVERED_TO)) {
        break;
      }
    }
    return header.first(DELIVERED_TO).orElse(null);
  }

  /** LMTP is spoken only within a site (RFC 2033 §5). A comment may quote what the sender said. */
  private static boolean isLocalHop(Field received) {
    List<String> protocols =
        PROTOCOL
            .matcher(COMMENT.matcher(received.raw().latin1()).replaceAll(" "))
            .results()
            .map(with -> with.group(1).toUpperCase(Locale.ROOT))
            .toList();
    return !protocols.isEmpty() && protocols.stream().allMatch(name -> name.contains("LMTP"));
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
