package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.US_ASCII;

import jakarta.mail.MessagingException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Outbox.Result;
import org.sievewatch.agent.ports.Outbox.Status;
import org.sievewatch.config.Smtp;

/** One message, from MAIL to the final dot. A result's text goes on from the server's name. */
final class Submission {
  /** The first field of a reply or a notification of ours; a redirect starts with Received. */
  private static final String AUTOMATIC = "Auto-Submitted: ";

  private static final String REPLY = AUTOMATIC + "auto-replied";

  private final SmtpConnection server;
  private final Content message;
  private final Smtp.Redirect redirect;
  private final Runnable beforeFinalDot;
  private boolean committed;

  Submission(
      SmtpConnection server, Content message, Smtp.Redirect redirect, Runnable beforeFinalDot) {
    this.redirect = redirect;
    this.server = server;
    this.message = message;
    this.beforeFinalDot = beforeFinalDot;
  }

  /** Whether the final dot may have left. */
  boolean committed() {
    return committed;
  }

  /**
   * Where the null sender is refused, the owner passes the message on. A notification is not sent
   * that way, since its bounce could cause the next (RFC 5436 §2.7).
   */
  Result send(String sender, String owner, List<String> recipients)
      throws MessagingException, IOException {
    Result result = attempt(sender, recipients);
    boolean again =
        sender.isEmpty()
            && !committed
            && result.status() == Status.REFUSED_PERMANENTLY
            && !startsWith(AUTOMATIC)
            && server.resets();
    return again ? attempt(owner, recipients) : result;
  }

  private Result attempt(String sender, List<String> recipients)
      throws MessagingException, IOException {
    boolean international = !US_ASCII.newEncoder().canEncode(sender + String.join("", recipients));
    if (international && !server.supportsExtension("SMTPUTF8")) {
      return new Result(
          Status.REFUSED_PERMANENTLY, "lacks SMTPUTF8, so it takes only ASCII addresses");
    }
    SmtpConnection.Upload upload = this::writeAsItIs;
    Survey survey = Survey.of(upload);
    // RFC 5321 §2.4: such a server may clear the high bits.
    if (survey.eightBit && !server.supportsExtension("8BITMIME")) {
      String refusal = "lacks 8BITMIME, and could garble this eight-bit message";
      // To recode would break the author's signatures, which only `resend` passes on.
      if (redirect == Smtp.Redirect.RESEND && !startsWith(AUTOMATIC)) {
        return new Result(
            Status.REFUSED_PERMANENTLY,
            refusal + "; set smtp.redirect to \"rewrite\" or \"attach\", which recode it");
      }
      upload = new SevenBitMessage(message)::writeTo;
      survey = Survey.of(upload);
      if (survey.eightBit) {
        return new Result(
            Status.REFUSED_PERMANENTLY,
            refusal
                + ", whose signed part or header cannot be recoded; send through another server");
      }
    }
    SmtpConnection.Answer answer =
        server.say(
            "MAIL FROM:<"
                + sender
                + ">"
                + (server.supportsExtension("SIZE") ? " SIZE=" + survey.size : "")
                + (survey.eightBit ? " BODY=8BITMIME" : "")
                + (international ? " SMTPUTF8" : ""));
    return answer.positive() ? deliver(recipients, upload) : result(answer);
  }

  /** A refusal for now holds the message back from all, so that none gets it twice. */
  private Result deliver(List<String> recipients, SmtpConnection.Upload upload)
      throws MessagingException, IOException {
    // RFC 5230 §5.1: an automatic reply is not to bounce.
    String never = server.supportsExtension("DSN") && startsWith(REPLY) ? " NOTIFY=NEVER" : "";
    List<String> refusals = new ArrayList<>();
    for (String recipient : recipients) {
      SmtpConnection.Answer answer = server.say("RCPT TO:<" + recipient + ">" + never);
      if (answer.permanent()) {
        refusals.add(recipient + ": " + SmtpConnection.brief(answer.words()));
      } else if (!answer.positive()) {
        return result(answer);
      }
    }
    String refused = "refused " + String.join("; ", refusals);
    if (refusals.size() == recipients.size()) {
      return new Result(Status.REFUSED_PERMANENTLY, refused);
    }
    SmtpConnection.Answer answer = server.offer(upload);
    if (answer.code() == 354) {
      beforeFinalDot.run();
      committed = true;
      answer = server.say(".");
    }
    return answer.positive() && !refusals.isEmpty()
        ? new Result(Status.REFUSED_PERMANENTLY, "took it for the other recipients, but " + refused)
        : result(answer);
  }

  private Result result(SmtpConnection.Answer answer) {
    Status status =
        switch (answer.code() / 100) {
          case 2 -> Status.SENT;
          case 4 -> Status.REFUSED_FOR_NOW;
          case 5 -> Status.REFUSED_PERMANENTLY;
          default -> committed ? Status.IN_DOUBT : Status.REFUSED_FOR_NOW;
        };
    return new Result(status, "said: " + SmtpConnection.brief(answer.words()));
  }

  private boolean startsWith(String text) throws IOException {
    try (InputStream in = message.open()) {
      return new String(in.readNBytes(text.length()), US_ASCII).equals(text);
    }
  }

  private void writeAsItIs(OutputStream out) throws IOException {
    try (InputStream in = message.open()) {
      in.transferTo(out);
    }
  }

  /** What the server must be told of a message before it is sent. */
  private static final class Survey extends OutputStream {
    long size;
    boolean eightBit;

    static Survey of(SmtpConnection.Upload upload) throws IOException {
      Survey survey = new Survey();
      upload.writeTo(survey);
      return survey;
    }

    @Override
    public void write(int octet) {
      size++;
      eightBit |= (octet & 0x80) != 0;
    }

    @Override
    public void write(byte[] octets, int from, int length) {
      for (int at = from; at < from + length; at++) {
        write(octets[at]);
      }
    }
  }
}
