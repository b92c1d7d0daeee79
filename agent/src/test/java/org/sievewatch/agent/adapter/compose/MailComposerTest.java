package org.sievewatch.agent.adapter.compose;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.mail.Multipart;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Composer.Draft;
import org.sievewatch.agent.ports.Composer.Letter;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Presets;
import org.sievewatch.config.Smtp.Redirect;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

class MailComposerTest {
  private static final String ME = "me@example.org";
  private static final Clock CLOCK =
      Clock.fixed(Instant.parse("2026-03-01T12:00:00Z"), ZoneOffset.UTC);
  private static final Envelope FROM_ANN = new Envelope("ann@example.com", ME);
  private static final Action.Redirect TO_BOB = new Action.Redirect("bob@example.net", null);
  private static final String MAIL =
      """
      Received: from a by b; Sun, 1 Mar 2026 11:00:00 +0000
      DKIM-Signature: v=1;
       b=abc
      From: =?utf-8?q?Ann_M=C3=BCller?= <ann@example.com>
      To: me@example.org
      Subject: =?utf-8?q?hi=0D=0ABcc:_eve@example.net?=
      Message-ID: <1@example.com>
      References: <0@example.com>

      Grüße
      """
          .replace("\n", "\r\n");

  private static Draft compose(
      Redirect mode, Action.Sending action, String mail, Envelope envelope) {
    return new MailComposer(ME, List.of("alias@example.org"), mode, Preset.Quirks.NONE, CLOCK)
        .compose(action, Message.of(mail.getBytes(UTF_8)), envelope);
  }

  private static Draft compose(Action.Sending action, Envelope envelope) {
    return compose(Redirect.RESEND, action, MAIL, envelope);
  }

  private static String text(Draft draft) throws IOException {
    Content content = ((Letter) draft).message();
    try (InputStream in = content.open()) {
      byte[] bytes = in.readAllBytes();
      assertThat(content.size()).isEqualTo(bytes.length);
      assertThat(new String(bytes, ISO_8859_1))
          .doesNotContainPattern("(?<!\r)\n|\r(?!\n)|(?m:^[^\r\n]{999})");
      return new String(bytes, UTF_8);
    }
  }

  private static MimeMessage parsed(Draft draft) throws Exception {
    MimeMessage message =
        new MimeMessage(null, new ByteArrayInputStream(text(draft).getBytes(UTF_8)));
    assertThat(message.getHeader("Bcc")).isNull();
    return message;
  }

  private static Action.Vacation vacation(
      String subject, String from, String reason, boolean mime) {
    return new Action.Vacation(
        "ann@example.com", subject, from, reason, mime, new Mark("k", Instant.MAX), null);
  }

  @Test
  void resendAddsOnlyItsTrace() throws Exception {
    Draft draft =
        compose(Redirect.RESEND, TO_BOB, "Return-Path: <ann@example.com>\r\n" + MAIL, FROM_ANN);
    assertThat(text(draft).replaceFirst("\r\n ", " "))
        .isEqualTo(
            "Received: by example.org (sievewatch) for <bob@example.net>; Sun, 1 Mar 2026 12:00:00 +0000\r\n"
                + "X-Sievewatch-Redirected-To: <bob@example.net>\r\n"
                + MAIL);
    assertThat(((Letter) draft).sender()).isEqualTo(ME);
  }

  @Test
  void rewriteSendsAsTheOwnerWithTheAuthorInReplyTo() throws Exception {
    Draft draft = compose(Redirect.REWRITE, TO_BOB, MAIL, FROM_ANN);
    MimeMessage sent = parsed(draft);
    assertThat(sent.getFrom()).containsExactly(new InternetAddress(ME));
    assertThat(((InternetAddress) sent.getFrom()[0]).getPersonal())
        .isEqualTo("Ann Müller (forwarded)");
    assertThat(sent.getHeader("Reply-To")).containsExactly("ann@example.com");
    assertThat(text(draft))
        .doesNotContain("DKIM", "b=abc")
        .endsWith(MAIL.substring(MAIL.indexOf("To: me")));
    assertThat(
            parsed(
                    compose(
                        Redirect.REWRITE, TO_BOB, "Reply-To: l@example.com\r\n" + MAIL, FROM_ANN))
                .getHeader("Reply-To"))
        .containsExactly("l@example.com");
  }

  @Test
  void attachHoldsTheOriginalWhole() throws Exception {
    MimeMessage sent = parsed(compose(Redirect.ATTACH, TO_BOB, MAIL, FROM_ANN));
    assertThat(sent.getSubject()).isEqualTo("Fwd: hi Bcc: eve@example.net");
    assertThat(sent.getEncoding()).isEqualTo("8bit");
    assertThat(((Multipart) sent.getContent()).getBodyPart(1).getInputStream())
        .hasBinaryContent(MAIL.getBytes(UTF_8));
  }

  @ParameterizedTest
  @EnumSource(Redirect.class)
  void breaksALoopButLetsAMessageGoOnElsewhere(Redirect mode) throws Exception {
    String back = text(compose(mode, TO_BOB, MAIL, FROM_ANN));
    String onward =
        text(compose(mode, new Action.Redirect("cy@example.net", null), back, FROM_ANN));
    for (String mail :
        List.of(
            back,
            onward,
            back.replace("Received:", "X:"),
            back.replace("X-Sievewatch", "X"),
            "Received: x\r\n".repeat(99) + MAIL)) {
      assertThat(compose(mode, new Action.Redirect("BOB@example.net", null), mail, FROM_ANN))
          .isInstanceOf(Composer.Refused.class);
    }
    assertThat(compose(mode, new Action.Redirect(ME, null), MAIL, FROM_ANN))
        .isInstanceOf(Composer.Refused.class);
  }

  @ParameterizedTest
  @EnumSource(Redirect.class)
  void theNullSenderStaysAndOurOwnBounceGoesNowhere(Redirect mode) throws Exception {
    Envelope nobody = new Envelope("", ME);
    Draft draft = compose(mode, TO_BOB, MAIL, nobody);
    assertThat(((Letter) draft).sender()).isEmpty();
    assertThat(compose(mode, TO_BOB, "Subject: Undelivered\r\n\r\n" + text(draft), nobody))
        .isInstanceOf(Composer.Refused.class);
  }

  @ParameterizedTest
  @EnumSource(Redirect.class)
  void passesOnBrokenMail(Redirect mode) throws Exception {
    for (String mail :
        List.of("", "Subject: cut", "\r\nbody", "From: <>\rBcc: x@example.com\r\n\r\n")) {
      assertThat(
              text(
                  compose(
                      mode,
                      TO_BOB,
                      mail.replace(mode == Redirect.ATTACH ? "\rB" : "\0", "B"),
                      FROM_ANN)))
          .startsWith("Received:")
          .doesNotContain("\nBcc");
    }
  }

  @Test
  void resendLosesNoLineOfAMessageThatHasNoHeader() throws Exception {
    assertThat(text(compose(Redirect.RESEND, TO_BOB, "just\r\ntext\r\n", FROM_ANN)))
        .endsWith(">\r\njust\r\ntext\r\n");
  }

  @Test
  void aProviderThatRefusesTheNullSenderGetsTheOwnerAndNoNoticeOfABounce() {
    Composer strict =
        new MailComposer(ME, List.of(), Redirect.REWRITE, Presets.named("gmail").quirks(), CLOCK);
    Envelope nobody = new Envelope("", ME);
    Action.Notify notify = new Action.Notify("mailto:a@example.net", null, 2, null, null);
    for (Action.Sending action : List.of(TO_BOB, notify)) {
      assertThat(
              ((Letter) strict.compose(action, Message.of(MAIL.getBytes(UTF_8)), nobody)).sender())
          .isEqualTo(ME);
    }
    Message bounce = Message.of(("Content-Type: multipart/report\r\n" + MAIL).getBytes(UTF_8));
    assertThat(strict.compose(notify, bounce, nobody)).isInstanceOf(Composer.Nothing.class);
  }

  @Test
  void redirectSendsTheEditedVersion() throws Exception {
    Message edited = Message.of(("X-Edited: yes\r\n" + MAIL).getBytes(UTF_8));
    Draft draft = compose(new Action.Redirect("bob@bücher.example", edited), FROM_ANN);
    assertThat(text(draft)).contains("X-Edited: yes");
    assertThat(((Letter) draft).recipients()).containsExactly("bob@xn--bcher-kva.example");
  }

  @Test
  void rejectWritesADispositionNotificationThatIsNeverAnswered() throws Exception {
    Draft draft = compose(new Action.Reject("Nein, schön."), FROM_ANN);
    MimeMessage sent = parsed(draft);
    assertThat(((Letter) draft).recipients()).containsExactly("ann@example.com");
    assertThat(sent.getContentType())
        .contains("multipart/report", "report-type=disposition-notification");
    Multipart parts = (Multipart) sent.getContent();
    assertThat((String) parts.getBodyPart(0).getContent()).contains("Nein, schön.");
    assertThat(parts.getBodyPart(1).getInputStream())
        .hasContent(
            """
            Reporting-UA: sievewatch
            Final-Recipient: rfc822; me@example.org
            Original-Message-ID: <1@example.com>
            Disposition: automatic-action/MDN-sent-automatically; deleted
            """);
    assertThat(parts.getBodyPart(2).getInputStream())
        .hasContent(MAIL.substring(0, MAIL.indexOf("\r\nGr")));
    assertThat(compose(Redirect.RESEND, new Action.Reject("no"), text(draft), FROM_ANN))
        .isInstanceOf(Composer.Nothing.class);
  }

  @Test
  void rejectNeedsASender() {
    Action.Reject reject = new Action.Reject("no");
    assertThat(compose(reject, new Envelope("", ME))).isInstanceOf(Composer.Nothing.class);
    assertThat(compose(reject, new Envelope("a@b\r\nBcc: c@d", ME)))
        .isInstanceOf(Composer.Nothing.class);
    assertThat(compose(reject, new Envelope(null, ME))).isInstanceOf(Composer.Refused.class);
  }

  @Test
  void vacationAnswersInTheThreadFromTheAliasThatWasWrittenTo() throws Exception {
    Draft draft =
        compose(
            vacation("Away", null, "Bin in Köln.\n", false),
            new Envelope("ann@example.com", "Alias@example.org"));
    MimeMessage sent = parsed(draft);
    assertThat(((Letter) draft).sender()).isEqualTo("alias@example.org");
    assertThat(text(draft))
        .contains(
            "From: alias@example.org\r\n",
            "To: ann@example.com\r\n",
            "Subject: Away\r\n",
            "In-Reply-To: <1@example.com>\r\n",
            "References: <0@example.com> <1@example.com>\r\n",
            "Auto-Submitted: auto-replied\r\n",
            "Date: Sun, 1 Mar 2026 12:00:00 +0000\r\n");
    assertThat(sent.getContent()).isEqualTo("Bin in Köln.\r\n");
  }

  @Test
  void anySubjectAndNameArriveAsTheyWereMeant() throws Exception {
    for (String subject :
        List.of(
            "x".repeat(1500),
            "😀é".repeat(300),
            "word ".repeat(400).strip(),
            "a\r\nBcc: e@example.net")) {
      Draft draft =
          compose(
              vacation(subject, "\"Jö, Z\" <jo@example.org>", "y".repeat(2000), false), FROM_ANN);
      MimeMessage sent = parsed(draft);
      assertThat(sent.getSubject()).isEqualTo(subject.replace("\r\n", " "));
      assertThat(((InternetAddress) sent.getFrom()[0]).getPersonal()).isEqualTo("Jö, Z");
      assertThat(((Letter) draft).sender()).isEqualTo(ME);
      assertThat(text(draft)).isASCII();
    }
  }

  @Test
  void aMimeReasonBringsOnlyContentFields() throws Exception {
    String entity =
        "Content-Type: text/html;\n charset=utf-8\nBcc: eve@example.net\n\n<p>Köln</p>\n";
    MimeMessage sent = parsed(compose(vacation("s", null, entity, true), FROM_ANN));
    assertThat(sent.isMimeType("text/html")).isTrue();
    assertThat(sent.getContent()).isEqualTo("<p>Köln</p>\r\n");
    assertThat(parsed(compose(vacation("s", null, "\nplain", true), FROM_ANN)).getContent())
        .isEqualTo("plain\r\n");
    assertThat(
            parsed(compose(vacation("s", null, "Content-Type: text/plain", true), FROM_ANN))
                .getContent())
        .isEqualTo("");
  }

  @Test
  void notifyAsInRfc5436() throws Exception {
    String uri = "mailto:0123456789@sms.example.net?to=backup@example.com";
    Draft draft =
        compose(
            new Action.Notify(uri, null, 3, "From Knitting list: A new sweater", null), FROM_ANN);
    assertThat(((Letter) draft).recipients())
        .containsExactly("0123456789@sms.example.net", "backup@example.com");
    assertThat(text(draft))
        .startsWith("Auto-Submitted: auto-notified; owner-email=\"me@example.org\"\r\n")
        .contains(
            "To: 0123456789@sms.example.net, backup@example.com\r\n",
            "Subject: From Knitting list: A new sweater\r\n",
            "Importance: low");
    assertThat((String) parsed(draft).getContent()).contains("From: Ann Müller <ann@example.com>");
  }

  @Test
  void notifyIgnoresUnsafeUriHeadersAndKeepsTheNullSender() throws Exception {
    String uri =
        "mailto:a@example.net?cc=A@example.net&from=e@example.net&auto-submitted=no&subject=s%C3%A9&body=b&x-tag=1%0D%0ABcc:e@example.net";
    Draft draft = compose(new Action.Notify(uri, null, 2, null, null), new Envelope("", ME));
    MimeMessage sent = parsed(draft);
    assertThat(((Letter) draft).sender()).isEmpty();
    assertThat(((Letter) draft).recipients()).containsExactly("a@example.net");
    assertThat(sent.getHeader("From")).containsExactly(ME);
    assertThat(sent.getHeader("Auto-Submitted")).hasSize(1);
    assertThat(sent.getHeader("X-Tag")).containsExactly("1 Bcc:e@example.net");
    assertThat(List.of(sent.getSubject(), sent.getContent())).containsExactly("sé", "b\r\n");
  }

  @ParameterizedTest
  @CsvSource({
    "MAILER-DAEMON, text/plain, true",
    "postmaster@example.net, text/plain, true",
    "robot@example.net, multipart/report, true",
    "bob@example.net, text/plain, false"
  })
  void ourOwnBounceGoesNowhereThoughItHasASender(String sender, String type, boolean loops)
      throws Exception {
    String mail = "Content-Type: " + type + "\r\n\r\n" + text(compose(TO_BOB, FROM_ANN));
    assertThat(compose(Redirect.RESEND, TO_BOB, mail, new Envelope(sender, ME)))
        .isInstanceOf(loops ? Composer.Refused.class : Letter.class);
  }

  @ParameterizedTest
  @CsvSource({
    "me@example.org, alias@example.org, alias@example.org",
    "alias+shop@example.org, x@example.net, alias@example.org",
    "me@example.org, 'me@example.org, alias@example.org', me@example.org",
    "me@example.org, x@example.net, me@example.org"
  })
  void aReplyComesFromTheAddressThatItsReaderKnows(String delivered, String to, String from)
      throws Exception {
    Envelope envelope = new Envelope("ann@example.com", delivered);
    for (Action.Sending action : List.of(vacation("s", null, "x", false), new Action.Reject("x"))) {
      assertThat(text(compose(Redirect.RESEND, action, "To: " + to + "\r\n\r\n", envelope)))
          .startsWith("Auto-Submitted: auto-replied\r\n")
          .contains("\r\nFrom: " + from + "\r\n");
    }
  }

  @Test
  void rejectReportsTheOriginalRecipientIfItIsOne() throws Exception {
    Action.Reject reject = new Action.Reject("no");
    String field = "Original-Recipient: rfc822;info@example.org\r\n";
    assertThat(text(compose(Redirect.RESEND, reject, field + MAIL, FROM_ANN)))
        .contains("sievewatch\r\n" + field + "Final-Recipient");
    assertThat(text(compose(Redirect.RESEND, reject, field.replace("o@", "ö@") + MAIL, FROM_ANN)))
        .contains("sievewatch\r\nFinal-Recipient");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "Content-Type: text/html\n", "Content-Type: text/plain;\n format=flowed\n"})
  void aMimeReasonIsReadAsUtf8AndTravelsInSevenBits(String fields) throws Exception {
    String body = "Köln " + "x".repeat(1200);
    Draft draft = compose(vacation("s", null, fields + "\n" + body, true), FROM_ANN);
    assertThat(parsed(draft).getContent()).isEqualTo(body + "\r\n");
    assertThat(text(draft)).isASCII();
  }

  @ParameterizedTest
  @EnumSource(Redirect.class)
  void aRedirectThroughProtonBridgeNamesNobodyElse(Redirect mode) throws Exception {
    String mail =
        "CC : boss@example.com,\r\n client@example.com\r\nBcc: eve@example.com\r\ncc: x@example.com\r\n"
            + MAIL;
    Draft draft =
        new MailComposer(ME, List.of(), mode, Presets.named("proton").quirks(), CLOCK)
            .compose(TO_BOB, Message.of(mail.getBytes(UTF_8)), FROM_ANN);
    assertThat(parsed(draft).getHeader("Cc")).isNull();
    assertThat(text(draft)).contains("boss@example.com");
  }
}
