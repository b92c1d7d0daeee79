package org.sievewatch.agent.adapter.compose;

import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.config.Smtp;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Unavailable;

/** {@code redirect}, in its three modes, and its loop control (RFC 5228 §4.2). */
final class Redirects {
  /** Names each address that a message was redirected to. Some servers strip Received. */
  private static final String TRAIL = "X-Sievewatch-Redirected-To";

  /** RFC 5321 §6.3. */
  private static final int MAX_HOPS = 100;

  private static final int MAX_REPLY_TO = 20;
  private static final Pattern CC = Pattern.compile("(?imd)^cc\\s*:");
  private static final Pattern NO_PERSON =
      Pattern.compile("(?i)(?:mailer-daemon|postmaster)?(?:@.*)?");

  /** What a new From would make false, or would make a server refuse. */
  private static final Set<String> NOT_REWRITTEN =
      Set.of(
          "return-path",
          "from",
          "sender",
          "reply-to",
          "bcc",
          "x-original-from",
          "dkim-signature",
          "domainkey-signature",
          "disposition-notification-to",
          "return-receipt-to",
          "autocrypt");

  /** What one reading of a message shows. An IMAP server's size may be an estimate. */
  private record Survey(long size, boolean eightBit, boolean quotesTrail) {}

  private final String owner;
  private final String nullSender;
  private final Smtp.Redirect mode;
  private final boolean sendsToHeader;
  private final Clock clock;

  Redirects(
      String owner, String nullSender, Smtp.Redirect mode, boolean sendsToHeader, Clock clock) {
    this.sendsToHeader = sendsToHeader;
    this.nullSender = nullSender;
    this.owner = owner;
    this.mode = mode;
    this.clock = clock;
  }

  Composer.Draft compose(String address, Message message, Envelope envelope) {
    String to = HeaderWriter.address(address);
    Header header = message.header();
    if (to.equalsIgnoreCase(HeaderWriter.address(owner))) {
      return loop(address + " is this account's own address");
    }
    if (wasSentTo(header, to)) {
      return loop("this message was redirected to " + address + " before, and has come back");
    }
    if (header.fields("received").size() >= MAX_HOPS) {
      return loop("this message has passed " + MAX_HOPS + " servers");
    }
    boolean bounce = "".equals(envelope.from());
    Survey survey = survey(message, TRAIL + ": <" + to + ">");
    if (survey.quotesTrail() && mayBeBounce(header, envelope)) {
      return loop("this is the bounce of a message that was redirected to " + address);
    }
    HeaderWriter trace =
        new HeaderWriter()
            .field(
                "Received",
                "by "
                    + HeaderWriter.domain(owner)
                    + " "
                    + stamp(to)
                    + " "
                    + HeaderWriter.date(clock))
            .field(TRAIL, "<" + to + ">");
    Content content =
        switch (mode) {
          case RESEND -> passOn(trace, name -> !name.equals("return-path"), message, survey);
          case REWRITE -> rewrite(trace, message, survey);
          case ATTACH -> attach(trace, to, message, survey);
        };
    return new Composer.Letter(
        bounce ? nullSender : HeaderWriter.address(owner), List.of(to), content);
  }

  /** Bounces come to the owner, and a server may put a sender in place of the null one. */
  private static boolean mayBeBounce(Header header, Envelope envelope) {
    String from = envelope.from();
    return from == null || NO_PERSON.matcher(from).matches() || isReport(header);
  }

  static boolean isReport(Header header) {
    return header.raw("content-type").stream()
        .anyMatch(value -> value.toLowerAscii().latin1().startsWith("multipart/report"));
  }

  private static Composer.Draft loop(String why) {
    return new Composer.Refused(
        "mail loop: " + why + "; change the redirect, or the forwarding at the other end");
  }

  private static String stamp(String to) {
    return "(sievewatch) for <" + to + ">;";
  }

  private static boolean wasSentTo(Header header, String to) {
    String stamp = stamp(to).toLowerCase(Locale.ROOT);
    return header.raw(TRAIL).stream().anyMatch(v -> v.toString().equalsIgnoreCase("<" + to + ">"))
        || header.raw("received").stream()
            .anyMatch(v -> v.toString().toLowerCase(Locale.ROOT).contains(stamp));
  }

  private Content passOn(
      HeaderWriter added, Predicate<String> kept, Message message, Survey survey) {
    // Read from the same stream as the body: a server may format a header alone another way.
    Octets header = message.fullHeader().octets();
    long body = Math.min(header.length(), survey.size());
    String fields = MimeEntities.keep(header.latin1(), kept);
    if (sendsToHeader) {
      // Proton Bridge would deliver to everyone in Cc and Bcc, beside the envelope's recipient.
      fields =
          CC.matcher(MimeEntities.keep(fields, name -> !name.equals("bcc")))
              .replaceAll("X-Original-Cc:");
    }
    Octets head = Octets.of(added.toString()).concat(Octets.ofLatin1(fields));
    return new SplicedContent(head, message, body, survey.size() - body, "");
  }

  private Content rewrite(HeaderWriter head, Message message, Survey survey) {
    asOwner(head, message);
    message.text("from").ifPresent(from -> head.text("X-Original-From", from));
    return passOn(
        head,
        name ->
            !NOT_REWRITTEN.contains(name)
                && !name.startsWith("resent-")
                && !name.startsWith("arc-"),
        message,
        survey);
  }

  private Content attach(HeaderWriter head, String to, Message message, Survey survey) {
    for (Octets earlier : message.header().raw(TRAIL)) {
      head.text(TRAIL, earlier.toString());
    }
    String boundary = MimeEntities.boundary();
    String encoding = survey.eightBit() ? "8bit" : "7bit";
    asOwner(head, message)
        .addresses("To", List.of(to))
        .text("Subject", "Fwd: " + message.text("subject").orElse(""))
        .automatic("auto-generated")
        .fresh(owner, clock)
        .field("Content-Type", "multipart/mixed; boundary=\"" + boundary + "\"")
        .field("Content-Transfer-Encoding", encoding);
    HeaderWriter part =
        new HeaderWriter()
            .field("Content-Type", "message/rfc822")
            .field("Content-Disposition", "attachment; filename=\"message.eml\"")
            .field("Content-Transfer-Encoding", encoding);
    String delimiter = "\r\n--" + boundary + "\r\n";
    String note =
        MimeEntities.plain("The mail filter of " + owner + " forwarded the attached message.");
    return new SplicedContent(
        Octets.of(head + delimiter + note + delimiter + part + "\r\n"),
        message,
        0,
        survey.size(),
        "\r\n--" + boundary + "--\r\n");
  }

  /** From is the owner, under the author's name; replies go where the author wanted them. */
  private HeaderWriter asOwner(HeaderWriter head, Message message) {
    List<String> authors = valid(message.header().addresses("from"));
    List<String> replies = valid(message.header().addresses("reply-to"));
    String from = message.text("from").orElse("");
    String name =
        from.substring(0, Math.max(0, from.indexOf('<')))
            .replace("\"", "")
            .replace("\\", "")
            .strip();
    // Spam filters distrust a display name that looks like another address.
    String author =
        (name.isEmpty() && !authors.isEmpty() ? authors.get(0) : name).replace("@", " at ");
    return head.field(
            "From", HeaderWriter.mailbox(author.isEmpty() ? "" : author + " (forwarded)", owner))
        .addresses("Reply-To", replies.isEmpty() ? authors : replies);
  }

  private static List<String> valid(List<Address> addresses) {
    return addresses.stream()
        .flatMap(address -> MailComposer.bare(address.all().toString()).stream())
        .limit(MAX_REPLY_TO)
        .toList();
  }

  private static Survey survey(Message message, String trail) {
    String sought = Octets.of(trail.replace(" ", "")).toLowerAscii().latin1();
    long size = 0;
    int bits = 0;
    int matched = 0;
    byte[] buffer = new byte[16384];
    try (InputStream in = message.open()) {
      for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
        size += n;
        for (int i = 0; i < n; i++) {
          int c = buffer[i] & 0xFF;
          bits |= c;
          if (matched < sought.length() && c > ' ') {
            int lower = c >= 'A' && c <= 'Z' ? c + 32 : c;
            matched = lower == sought.charAt(matched) ? matched + 1 : lower == 'x' ? 1 : 0;
          }
        }
      }
    } catch (IOException e) {
      throw new Unavailable("cannot read the message to redirect it: " + e.getMessage(), e);
    }
    return new Survey(size, bits >= 128, matched == sought.length());
  }
}
