package org.sievewatch.agent.adapter.compose;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.internet.MimeUtility;
import java.net.IDN;
import java.time.Clock;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.james.mime4j.codec.EncoderUtil;
import org.apache.james.mime4j.util.MimeUtil;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;

/** A header being written. Every value passes through here, so none can end its line. */
final class HeaderWriter {
  private static final DateTimeFormatter DATE =
      DateTimeFormatter.ofPattern("EEE, d MMM yyyy HH:mm:ss Z", Locale.ENGLISH);
  private static final Pattern ID = Pattern.compile("<[!-;=?-~]{1,900}+>");
  private static final Pattern CONTROLS = Pattern.compile("[\\p{Cc}\\u2028\\u2029]+");
  private static final Pattern UNFOLDABLE = Pattern.compile("(?<!\\S)\\S{900}| {80}");
  private static final int MAX_TEXT = 4000;
  private static final int MAX_NAME = 200;
  private static final int MAX_REFERENCES = 20;

  private final StringBuilder lines = new StringBuilder();

  /** A field whose value is in its final form already. */
  HeaderWriter field(String name, String value) {
    lines.append(MimeUtil.fold(name + ": " + oneLine(value), 0)).append("\r\n");
    return this;
  }

  /** A field of free text, encoded only if it must be (RFC 5230 §4.3). */
  HeaderWriter text(String name, String value) {
    String text = oneLine(cut(value, MAX_TEXT));
    return field(
        name,
        isAscii(text) && !UNFOLDABLE.matcher(text).find() ? text : encode(text, name.length() + 2));
  }

  HeaderWriter addresses(String name, List<String> addresses) {
    return addresses.isEmpty()
        ? this
        : field(
            name, addresses.stream().map(HeaderWriter::address).collect(Collectors.joining(", ")));
  }

  /** The fields that a new message of this owner's has. */
  HeaderWriter fresh(String owner, Clock clock) {
    return field("Date", date(clock))
        .field("Message-ID", "<" + UUID.randomUUID() + "@" + domain(owner) + ">")
        .field("MIME-Version", "1.0");
  }

  /** Makes this a reply (RFC 5322 §3.6.4). */
  HeaderWriter replyTo(Message original) {
    Optional<String> id = id(original);
    if (id.isPresent()) {
      List<String> thread = ids(original, "references");
      if (thread.isEmpty() && ids(original, "in-reply-to").size() == 1) {
        thread = ids(original, "in-reply-to");
      }
      thread.add(id.get());
      if (thread.size() > MAX_REFERENCES) {
        thread.subList(1, thread.size() - MAX_REFERENCES + 1).clear();
      }
      field("In-Reply-To", id.get()).field("References", String.join(" ", thread));
    }
    return this;
  }

  /** Says that a program wrote this, so that no other answers (RFC 3834 §5). */
  HeaderWriter automatic(String kind) {
    return field("Auto-Submitted", kind).field("X-Auto-Response-Suppress", "All");
  }

  @Override
  public String toString() {
    return lines.toString();
  }

  static Optional<String> id(Message message) {
    return ids(message, "message-id").stream().findFirst();
  }

  private static List<String> ids(Message message, String field) {
    List<String> ids = new ArrayList<>();
    Matcher found = ID.matcher(message.firstRaw(field).map(Octets::latin1).orElse(""));
    while (found.find()) {
      ids.add(found.group());
    }
    return ids;
  }

  static String date(Clock clock) {
    return DATE.format(ZonedDateTime.now(clock));
  }

  /** An address with a display name. */
  static String mailbox(String name, String address) {
    String text = oneLine(cut(name, MAX_NAME));
    if (text.isEmpty()) {
      return address(address);
    }
    String phrase =
        isAscii(text) && !text.contains("=?")
            ? MimeUtility.quote(text, "()<>@,;:\\\".[]")
            : encode(text, 6);
    return phrase + " <" + address(address) + ">";
  }

  /** An address with its domain in ASCII, so that only a local part can need SMTPUTF8. */
  static String address(String address) {
    return address.substring(0, address.lastIndexOf('@') + 1) + domain(address);
  }

  static String domain(String address) {
    String domain = address.substring(address.lastIndexOf('@') + 1);
    try {
      return isAscii(domain) ? domain : IDN.toASCII(domain, IDN.ALLOW_UNASSIGNED);
    } catch (IllegalArgumentException forTheServerToJudge) {
      return domain;
    }
  }

  static boolean isAscii(String text) {
    return text.chars().allMatch(c -> c < 128);
  }

  static String oneLine(String value) {
    return CONTROLS.matcher(value).replaceAll(" ").strip();
  }

  private static String encode(String text, int used) {
    return EncoderUtil.encodeEncodedWord(
        text, EncoderUtil.Usage.WORD_ENTITY, Math.min(used, 50), UTF_8, EncoderUtil.Encoding.B);
  }

  private static String cut(String text, int most) {
    return text.codePointCount(0, text.length()) <= most
        ? text
        : text.substring(0, text.offsetByCodePoints(0, most)) + "...";
  }
}
