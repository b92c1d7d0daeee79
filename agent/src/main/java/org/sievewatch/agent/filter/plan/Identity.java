package org.sievewatch.agent.filter.plan;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Objects;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Unavailable;

/**
 * Recognises a message wherever it is. An identity may hold an action back; alone it never licenses
 * a deletion.
 */
public final class Identity {
  /** The header fields that it rests on. Their order is part of the stored format. */
  public static final List<String> FIELDS = List.of("message-id", "date", "from", "subject");

  /**
   * Set once an account has appended anything: only then can a message be known by its fingerprint.
   */
  public static final Mark APPENDS = new Mark("appends", Instant.parse("9999-01-01T00:00:00Z"));

  private static final int HASH_OCTETS = 15;
  private static final int TEXT_CHARS = 300;

  /** The header alone was not enough. */
  public static final class BodyNeeded extends Unavailable {
    public BodyNeeded() {
      super("the body has not been fetched", null);
    }
  }

  private record Texts(String identity, String messageId, String from, String subject) {}

  private Identity() {}

  /** What the journal keeps of a fetched message. */
  public static MessageSnapshot snapshot(
      FetchedMessage fetched, Message header, boolean exactSize, MessageRef ref, long uidNext) {
    Texts texts =
        fetched
            .memo()
            .get(
                Texts.class,
                () ->
                    new Texts(
                        of(fetched, header, exactSize),
                        text(header, "message-id"),
                        text(header, "from"),
                        text(header, "subject")));
    return new MessageSnapshot(
        texts.identity,
        ref,
        uidNext,
        received(fetched),
        fetched.flags(),
        texts.messageId,
        texts.from,
        texts.subject);
  }

  /** Whether the server gave this identity, so that no other message has it. */
  public static boolean fromServer(String identity) {
    return identity.startsWith("s");
  }

  /** The identity's fingerprint alone. A server's id has no size, and stays as it is. */
  public static String withoutSize(String identity) {
    int colon = identity.indexOf(':');
    return identity.startsWith("h") && colon > 0 ? identity.substring(0, colon) : identity;
  }

  public static boolean deleted(List<String> flags) {
    return has(flags, "\\Deleted");
  }

  public static boolean has(List<String> flags, String wanted) {
    for (String flag : flags) {
      if (flag.equalsIgnoreCase(wanted)) {
        return true;
      }
    }
    return false;
  }

  private static String text(Message header, String field) {
    String text = header.text(field).orElse("");
    return text.length() <= TEXT_CHARS
        ? text
        : text.substring(0, text.offsetByCodePoints(TEXT_CHARS, -1)) + "…";
  }

  /** The server's id where it has one, else the fingerprint and, if that is exact, the size. */
  private static String of(FetchedMessage fetched, Message header, boolean exactSize) {
    if (!fetched.serverId().isEmpty()) {
      return "s" + fetched.serverId();
    }
    String fingerprint = fingerprint(header, received(fetched));
    return exactSize ? fingerprint + ":" + fetched.size() : fingerprint;
  }

  /** What can be known of a message before a server stores it, and perhaps changes its size. */
  public static String fingerprint(Message message, Instant received) {
    MessageDigest hash = sha256();
    for (String field : FIELDS) {
      hash.update(message.firstRaw(field).orElse(Octets.EMPTY).toBytes());
      hash.update((byte) '\n');
    }
    hash.update(Long.toString(received.getEpochSecond()).getBytes(US_ASCII));
    return "h"
        .concat(Base64.getUrlEncoder().encodeToString(Arrays.copyOf(hash.digest(), HASH_OCTETS)));
  }

  /** INTERNALDATE, with the start of 1970 for one that does not parse. */
  private static Instant received(FetchedMessage fetched) {
    return Objects.requireNonNullElse(fetched.received(), Instant.EPOCH);
  }

  /** A view of the fetched header alone. Reaching for its body throws {@link BodyNeeded}. */
  public static Message header(FetchedMessage fetched) {
    return new FetchedSource(
            fetched,
            () -> {
              throw new BodyNeeded();
            })
        .message();
  }

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
