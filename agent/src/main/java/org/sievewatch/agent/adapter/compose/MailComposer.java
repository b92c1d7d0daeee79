package org.sievewatch.agent.adapter.compose;

import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.config.Account;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Smtp;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.LimitExceeded;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Mailto;

/**
 * Writes one account's mail. The envelope's sender is the account's address even where an RFC asks
 * for the null sender, which submission servers refuse; Auto-Submitted keeps loops away. Only what
 * passes on mail from the null sender has the null sender too, unless the provider is known to
 * refuse it. A reply or a notification starts with Auto-Submitted, by which the outbox knows it.
 */
public final class MailComposer implements Composer {
  /** RFC 5321 §4.5.3.1.3. */
  private static final int MAX_ADDRESS = 254;

  private static final Pattern TYPED_ADDRESS = Pattern.compile("[\\w-]{1,40} *;[ -~]{1,500}");

  /** URI headers that are written another way, or are unsafe (RFC 5436 §2.7). */
  private static final Set<String> NOT_FROM_URI =
      Set.of(
          "subject",
          "body",
          "from",
          "sender",
          "bcc",
          "date",
          "message-id",
          "received",
          "return-path",
          "auto-submitted",
          "x-auto-response-suppress",
          "mime-version",
          "importance");

  private final String owner;
  private final List<String> aliases;
  private final String nullSender;
  private final Clock clock;
  private final Redirects redirects;

  public MailComposer(Account account, Clock clock) {
    this(
        account.address(),
        account.aliases(),
        account.smtp().map(Smtp::redirect).orElse(Smtp.Redirect.RESEND),
        account.quirks(),
        clock);
  }

  MailComposer(
      String owner, List<String> aliases, Smtp.Redirect mode, Preset.Quirks quirks, Clock clock) {
    this.nullSender = quirks.ownSenderOnly() ? HeaderWriter.address(owner) : "";
    this.owner = owner;
    this.aliases = aliases;
    this.clock = clock;
    this.redirects = new Redirects(owner, nullSender, mode, quirks.sendsToHeader(), clock);
  }

  @Override
  public Set<String> headers() {
    return Set.of("message-id", "references", "in-reply-to", "subject", "from", "content-type");
  }

  @Override
  public Draft compose(Action.Sending action, Message message, Envelope envelope) {
    try {
      if (action instanceof Action.Redirect redirect) {
        Message version = Objects.requireNonNullElse(redirect.edited(), message);
        return redirects.compose(redirect.address(), version, envelope);
      } else if (action instanceof Action.Reject reject) {
        return reject(reject, message, envelope);
      } else if (action instanceof Action.Vacation vacation) {
        return vacation(vacation, message, envelope);
      }
      return notification((Action.Notify) action, message, envelope);
    } catch (LimitExceeded e) {
      return new Refused(String.valueOf(e.getMessage()));
    }
  }

  /** A disposition notification (RFC 5429 §2.2.1, RFC 8098 §3). */
  private Draft reject(Action.Reject reject, Message message, Envelope envelope) {
    String sender = envelope.from();
    if (sender == null) {
      return new Refused(
          "the message has no Return-Path, so its sender is unknown; use discard for such mail");
    }
    if (sender.isEmpty()) {
      return new Nothing("the null sender is never answered");
    }
    Optional<String> to = bare(sender);
    if (to.isEmpty()) {
      return new Nothing("its Return-Path is not an address");
    }
    if (answersUs(message.header())) {
      return new Nothing("it is an automatic reply, and to answer it could start a loop");
    }
    String me = addressed(message, envelope);
    String boundary = MimeEntities.boundary();
    HeaderWriter head =
        new HeaderWriter()
            .automatic("auto-replied")
            .addresses("From", List.of(me))
            .addresses("To", List.of(to.get()))
            .text("Subject", "Rejected: " + message.text("subject").orElse("your message"))
            .replyTo(message)
            .fresh(me, clock)
            .field(
                "Content-Type",
                "multipart/report; report-type=disposition-notification; boundary=\""
                    + boundary
                    + "\"");
    HeaderWriter report = new HeaderWriter().field("Reporting-UA", "sievewatch");
    // RFC 8098 §3.2.3
    message
        .firstRaw("original-recipient")
        .map(Octets::latin1)
        .filter(TYPED_ADDRESS.asMatchPredicate())
        .ifPresent(original -> report.field("Original-Recipient", original));
    report.field("Final-Recipient", "rfc822; " + HeaderWriter.address(me));
    HeaderWriter.id(message).ifPresent(id -> report.field("Original-Message-ID", id));
    report.field("Disposition", "automatic-action/MDN-sent-automatically; deleted");
    String delimiter = "\r\n--" + boundary + "\r\n";
    // Only the header goes back: a forged sender is spared the spam itself.
    String text =
        String.join(
            delimiter,
            head.toString(),
            MimeEntities.plain(
                "The mail filter of "
                    + me
                    + " refused your message, for this reason:\n\n"
                    + reject.reason()),
            "Content-Type: message/disposition-notification\r\n\r\n" + report,
            MimeEntities.encoded("text/rfc822-headers", message.header().octets().toBytes()));
    return letter(me, List.of(to.get()), text + "\r\n--" + boundary + "--\r\n");
  }

  /** Our own notices have a sender, so two filters that reject each other would never stop. */
  private static boolean answersUs(Header header) {
    return header.raw("auto-submitted").stream()
            .anyMatch(value -> value.toLowerAscii().latin1().startsWith("auto-replied"))
        || Redirects.isReport(header);
  }

  /** RFC 5230 §5. */
  private Draft vacation(Action.Vacation vacation, Message message, Envelope envelope) {
    HeaderWriter head = new HeaderWriter().automatic("auto-replied");
    String sender = from(head, vacation.from(), addressed(message, envelope));
    head.addresses("To", List.of(vacation.to()))
        .text("Subject", vacation.subject())
        .replyTo(message)
        .fresh(sender, clock);
    String entity =
        vacation.mime()
            ? MimeEntities.given(vacation.reason())
            : MimeEntities.plain(vacation.reason());
    return letter(sender, List.of(vacation.to()), head + entity);
  }

  /** RFC 5436 §2.7. */
  private Draft notification(Action.Notify notify, Message message, Envelope envelope) {
    Mailto uri = Mailto.parse(notify.method());
    if (uri.recipients().isEmpty()) {
      return new Nothing("the mailto URI names no recipient");
    }
    boolean bounce = "".equals(envelope.from());
    if (bounce && !nullSender.isEmpty() && answersUs(message.header())) {
      return new Nothing("it is a bounce, and a notification with a sender could bounce in turn");
    }
    String quoted = HeaderWriter.address(owner).replace("\\", "\\\\").replace("\"", "\\\"");
    HeaderWriter head =
        new HeaderWriter().automatic("auto-notified; owner-email=\"" + quoted + "\"");
    String sender = from(head, notify.from(), owner);
    String subject = message.text("subject").orElse("(no subject)");
    head.addresses("To", uri.to())
        .addresses("Cc", uri.cc())
        .text(
            "Subject",
            Objects.requireNonNullElse(
                notify.message(), uri.fields().getOrDefault("subject", subject)))
        .fresh(sender, clock);
    if (notify.importance() != 2) {
      head.field("Importance", notify.importance() == 1 ? "high" : "low");
    }
    uri.fields()
        .forEach(
            (name, value) -> {
              if (!NOT_FROM_URI.contains(name)
                  && !name.startsWith("content-")
                  && !name.startsWith("resent-")) {
                head.text(Character.toUpperCase(name.charAt(0)) + name.substring(1), value);
              }
            });
    String summary =
        "New mail for "
            + owner
            + "\n\nFrom: "
            + HeaderWriter.oneLine(message.text("from").orElse("(unknown)"))
            + "\nSubject: "
            + HeaderWriter.oneLine(subject);
    return letter(
        bounce ? nullSender : sender,
        uri.recipients(),
        head + MimeEntities.plain(uri.fields().getOrDefault("body", summary)));
  }

  /** Writes From, and returns the envelope's sender: one of the owner's own addresses. */
  private String from(HeaderWriter head, @Nullable String given, String usual) {
    List<InternetAddress> authors = given == null ? List.of() : mailboxes(given);
    if (authors.isEmpty()) {
      head.addresses("From", List.of(usual));
      return usual;
    }
    head.field(
        "From",
        authors.stream()
            .map(
                a ->
                    HeaderWriter.mailbox(
                        Objects.requireNonNullElse(a.getPersonal(), ""), a.getAddress()))
            .collect(Collectors.joining(", ")));
    String sender = own(authors.get(0).getAddress()).orElse(owner);
    if (authors.size() > 1) {
      head.addresses("Sender", List.of(sender));
    }
    return sender;
  }

  /** A value that is no use is ignored, as RFC 5230 §4.3 suggests. */
  private static List<InternetAddress> mailboxes(String list) {
    try {
      return Stream.of(InternetAddress.parseHeader(HeaderWriter.oneLine(list), false))
          .filter(mailbox -> bare(mailbox.getAddress()).isPresent())
          .toList();
    } catch (AddressException unusable) {
      return List.of();
    }
  }

  /**
   * An answer comes from the alias that was written to, and does not give the main address away.
   * Many servers name only the mailbox in the envelope, so To and Cc count too (RFC 8580 §4).
   */
  private String addressed(Message message, Envelope envelope) {
    return Optional.ofNullable(envelope.to())
        .flatMap(this::own)
        .filter(address -> !address.equals(owner))
        .or(
            () ->
                Stream.of("to", "cc")
                    .flatMap(name -> message.header().addresses(name).stream())
                    .flatMap(address -> own(address.all().toString()).stream())
                    .findFirst())
        .orElse(owner);
  }

  /** The configured address that this is, with or without a +tag. */
  private Optional<String> own(String address) {
    return Stream.of(address, address.replaceFirst("\\+[^@]*+", ""))
        .flatMap(
            form ->
                Stream.concat(Stream.of(owner), aliases.stream()).filter(form::equalsIgnoreCase))
        .findFirst();
  }

  private static Draft letter(String sender, List<String> recipients, String message) {
    return new Letter(
        HeaderWriter.address(sender),
        recipients.stream().map(HeaderWriter::address).toList(),
        SplicedContent.of(message));
  }

  /** A sender's text as an address that mail can go to. */
  static Optional<String> bare(String text) {
    return text.length() > MAX_ADDRESS
        ? Optional.empty()
        : Address.parse(Octets.of(text)).map(address -> address.all().toString());
  }
}
