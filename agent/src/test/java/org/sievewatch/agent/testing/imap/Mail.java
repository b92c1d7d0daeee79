package org.sievewatch.agent.testing.imap;

import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** A message on the server. Where folders are labels, one of these stands in several folders. */
public final class Mail {
  /** What goes wrong whenever this message is fetched. */
  public enum Trouble {
    NONE,
    /** The others are sent, and the FETCH ends in NO [UNAVAILABLE] (Yahoo). */
    UNAVAILABLE,
    /** The whole FETCH is refused. */
    SPOILS_FETCH,
    /** Left out, under a plain OK. */
    NO_DATA,
    /** Its header can be read; its body is NIL. */
    NO_BODY,
    /** Its INTERNALDATE does not parse. */
    BAD_DATE,
    /** Its reply has an item that nobody asked for or knows. */
    STRANGE_ITEM
  }

  private static final Pattern FIELD_END = Pattern.compile("\r\n(?![ \t])");

  final long id;
  final Set<String> flags = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
  volatile Trouble trouble = Trouble.NONE;
  private final String octets;
  private final Instant received;
  private final String[] fields;

  Mail(long id, String octets, Instant received, Collection<String> flags) {
    this.id = id;
    this.octets = octets;
    this.received = received;
    this.flags.addAll(flags);
    fields = FIELD_END.split(header());
  }

  /** A plain message whose Message-ID follows from its subject. */
  public static String text(String subject, String... moreFields) {
    StringBuilder fields = new StringBuilder();
    for (String field : moreFields) {
      fields.append(field).append("\r\n");
    }
    return fields
        + "Return-Path: <sender@example.com>\r\nFrom: sender@example.com\r\nTo: me@example.org\r\n"
        + "Date: Mon, 2 Mar 2026 09:00:00 +0000\r\n"
        + ("Message-ID: <" + subject.replaceAll("[^A-Za-z0-9]", ".") + "@example.com>\r\n")
        + ("Subject: " + subject + "\r\n\r\nThe text of " + subject + ".\r\n");
  }

  /** One character for each octet. */
  public String octets() {
    return octets;
  }

  public Instant received() {
    return received;
  }

  public List<String> flags() {
    return List.copyOf(flags);
  }

  public String subject() {
    return field("Subject");
  }

  /** The first field of this name, as it stands; else empty. */
  public String field(String name) {
    for (String field : fields()) {
      if (field.regionMatches(true, 0, name + ":", 0, name.length() + 1)) {
        return field.substring(name.length() + 1).strip();
      }
    }
    return "";
  }

  public Mail trouble(Trouble next) {
    trouble = next;
    return this;
  }

  String header() {
    int end = octets.indexOf("\r\n\r\n");
    return end < 0 ? octets : octets.substring(0, end + 4);
  }

  String[] fields() {
    return fields;
  }

  @Override
  public String toString() {
    return (subject() + " " + String.join(" ", flags)).strip();
  }
}
