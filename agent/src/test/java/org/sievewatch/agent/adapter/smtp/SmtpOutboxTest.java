package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.agent.ports.Outbox.Status;
import org.sievewatch.agent.testing.EndlessServer;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.SmtpSink;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Server;
import org.sievewatch.config.Server.Security;
import org.sievewatch.config.Smtp;

class SmtpOutboxTest {
  private static final String MAIL = "Subject: x\r\n\r\nhello\r\n";

  private final SmtpSink sink = new SmtpSink();
  private final TestClock clock = new TestClock(Instant.parse("2026-03-01T12:00:00Z"));
  private final AtomicInteger journaled = new AtomicInteger();
  private Smtp.Redirect redirect = Smtp.Redirect.RESEND;
  private SmtpOutbox outbox = outbox(Security.NONE, () -> "sécret", Duration.ofSeconds(20));

  private SmtpOutbox outbox(Security security, Credentials credentials, Duration timeout) {
    Server server =
        new Server(
            "127.0.0.1",
            sink.port(),
            security,
            "me",
            new Secret.Password("x"),
            Optional.empty(),
            Optional.empty(),
            false);
    return new SmtpOutbox("me@example.org", server, timeout, "", redirect, credentials, clock);
  }

  @AfterEach
  void stop() {
    outbox.close();
    sink.close();
  }

  private record Text(String text) implements Content {
    @Override
    public long size() {
      return text.getBytes(UTF_8).length;
    }

    @Override
    public InputStream open() {
      return new ByteArrayInputStream(text.getBytes(UTF_8));
    }
  }

  private Outbox.Result send(String to, String text) {
    return outbox.send("me@example.org", List.of(to), new Text(text), journaled::incrementAndGet);
  }

  private Outbox.Result send() {
    return send("bob@example.net", MAIL);
  }

  private List<String> lines(String start) {
    return sink.faults().commands().stream()
        .map(Command::line)
        .filter(line -> line.startsWith(start))
        .toList();
  }

  private void offer(String extension) {
    sink.faults().always("EHLO", Fault.reply("250-sink", "250 " + extension));
  }

  private static String base64(String text) {
    return Base64.getEncoder().encodeToString(text.getBytes(UTF_8));
  }

  @Test
  void sendsSeveralOnOneLoginAndSaysWhichIsEightBit() {
    assertThat(send().status()).isEqualTo(Status.SENT);
    outbox.send(
        "", List.of("a@example.net", "b@example.net"), new Text("Bcc: x\r\n\r\né"), () -> {});
    assertThat(lines("AUTH")).containsExactly("AUTH PLAIN " + base64("\0me\0sécret"));
    assertThat(lines("MAIL"))
        .containsExactly("MAIL FROM:<me@example.org>", "MAIL FROM:<> BODY=8BITMIME");
    assertThat(sink.sent())
        .containsExactly(
            new SmtpSink.Sent("me@example.org", List.of("bob@example.net"), MAIL),
            new SmtpSink.Sent(
                "", List.of("a@example.net", "b@example.net"), "Bcc: x\r\n\r\nÃ©\r\n"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"\r\n", "\n", "\r"})
  void aDotInTheTextNeverEndsTheMessage(String end) {
    // The dot falls on every position about the end of a buffer.
    for (int pad = 8180; pad < 8196; pad++) {
      send("bob@example.net", "x".repeat(pad) + end + "." + end + "NOOP" + end);
      assertThat(sink.sent().get(pad - 8180).octets()).endsWith("x\r\n.\r\nNOOP\r\n");
    }
    assertThat(lines("NOOP")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "MAIL, 451, REFUSED_FOR_NOW", "MAIL, 553, REFUSED_PERMANENTLY", "RCPT, 450, REFUSED_FOR_NOW",
    "RCPT, 550, REFUSED_PERMANENTLY", "DATA, 451, REFUSED_FOR_NOW",
        "DATA, 554, REFUSED_PERMANENTLY",
    "., 452, REFUSED_FOR_NOW", "., 554, REFUSED_PERMANENTLY"
  })
  void classesARefusalEvenIfTheServerThenHangsUp(String command, int code, Status status) {
    for (Fault atReset : List.of(Fault.NONE, Fault.CUT_BEFORE)) {
      sink.faults().once(command, Fault.reply(code + " not today"));
      sink.faults().once("RSET", atReset);
      Outbox.Result result = send();
      assertThat(result.status()).isEqualTo(status);
      assertThat(result.text()).contains(code + " not today");
      assertThat(send().status()).isEqualTo(Status.SENT);
    }
    assertThat(sink.sent()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"AUTH", "MAIL", "RCPT", "DATA"})
  void aCutBeforeTheDotIsNoDoubt(String command) {
    sink.faults().once(command, Fault.CUT_BEFORE);
    assertThat(send().status()).isEqualTo(Status.REFUSED_FOR_NOW);
    assertThat(journaled).hasValue(0);
  }

  @Test
  void anythingButAReplyAfterTheDotIsDoubt() {
    for (Fault fault : List.of(Fault.REPLY_LOST, Fault.reply("what?"), Fault.reply("354 more"))) {
      sink.faults().once(".", fault);
      assertThat(send().status()).isEqualTo(Status.IN_DOUBT);
    }
    assertThat(journaled).hasValue(3);
  }

  @Test
  void silenceAfterTheDotIsDoubtAndHoldsTheRestBack() {
    outbox = outbox(Security.NONE, () -> "x", Duration.ofSeconds(2));
    sink.faults().once(".", Fault.SILENCE);
    assertThat(send().status()).isEqualTo(Status.IN_DOUBT);
    assertThat(send().status()).isEqualTo(Status.REFUSED_FOR_NOW);
    outbox.close();
    assertThat(send().status()).isEqualTo(Status.SENT);
  }

  @Test
  void sendsNothingIfTheJournalFails() {
    RuntimeException full = new IllegalStateException("disk full");
    assertThatThrownBy(
            () ->
                outbox.send(
                    "",
                    List.of("a@example.net"),
                    new Text(MAIL),
                    () -> {
                      throw full;
                    }))
        .isSameAs(full);
    assertThat(send().status()).isEqualTo(Status.SENT);
    assertThat(sink.sent()).extracting(SmtpSink.Sent::sender).containsExactly("me@example.org");
  }

  @Test
  void aRefusedLoginRestsAndIsNotQuoted() {
    sink.faults().once("AUTH", Fault.reply("535 bad sécret " + base64("\0me\0sécret")));
    assertThat(send().text()).contains("535 bad", "***").doesNotContain(base64("\0me\0sécret"));
    outbox.close();
    assertThat(send().status()).isEqualTo(Status.REFUSED_FOR_NOW);
    assertThat(lines("AUTH")).hasSize(1);
    outbox.close();
    clock.advance(Duration.ofMinutes(15));
    assertThat(send().status()).isEqualTo(Status.SENT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"AUTH PLAIN", "STARTTLS"})
  void noSecretFollowsAMissingOrRefusedStartTls(String extension) {
    offer(extension);
    outbox = outbox(Security.STARTTLS, () -> "x", Duration.ofSeconds(20));
    assertThat(send().status()).isEqualTo(Status.REFUSED_FOR_NOW);
    assertThat(lines("AUTH")).isEmpty();
    assertThat(lines("MAIL")).isEmpty();
  }

  @Test
  void logsInWithLoginWherePlainIsMissing() {
    offer("AUTH LOGIN");
    sink.faults().once("AUTH LOGIN", Fault.reply("334 VXNlcm5hbWU6"));
    sink.faults().once(base64("me"), Fault.reply("334 UGFzc3dvcmQ6"));
    sink.faults().once(base64("sécret"), Fault.reply("235 ok"));
    outbox.tryLogin();
    assertThat(sink.faults().pending()).isFalse();
    assertThat(lines("MAIL")).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"XOAUTH2|user=me|''", "OAUTHBEARER|n,a=me,|AQ=="})
  void renewsARefusedTokenOnce(String mechanism, String prefix, String dummy) {
    Deque<String> tokens = new ArrayDeque<>(List.of("old", "n".repeat(2000)));
    Credentials oauth =
        new Credentials() {
          @Override
          public String secret() {
            return tokens.peek();
          }

          @Override
          public boolean bearer() {
            return true;
          }

          @Override
          public boolean renew(String secret) {
            return tokens.remove(secret);
          }
        };
    offer("AUTH PLAIN " + mechanism);
    sink.faults()
        .once(
            "AUTH " + mechanism + " " + base64(prefix + "\1auth=Bearer old\1\1"),
            Fault.reply("334 e30="));
    sink.faults().once(command -> command.line().equals(dummy), Fault.reply("535 expired"));
    sink.faults().once(command -> command.line().equals("AUTH " + mechanism), Fault.reply("334 "));
    sink.faults()
        .once(
            base64(prefix + "\1auth=Bearer " + tokens.peekLast() + "\1\1"), Fault.reply("235 ok"));
    outbox = outbox(Security.NONE, oauth, Duration.ofSeconds(20));
    assertThat(send().status()).isEqualTo(Status.SENT);
    assertThat(sink.faults().pending()).isFalse();
  }

  @Test
  void anInternationalAddressNeedsSmtpUtf8() {
    assertThat(send("jö@example.net", MAIL).status()).isEqualTo(Status.REFUSED_PERMANENTLY);
    outbox.close();
    offer("SMTPUTF8");
    assertThat(send("jö@example.net", MAIL).status()).isEqualTo(Status.SENT);
    assertThat(lines("MAIL")).containsExactly("MAIL FROM:<me@example.org> SMTPUTF8");
    assertThat(lines("RCPT")).containsExactly("RCPT TO:<jÃ¶@example.net>");
  }

  @Test
  void anAddressAddsNoCommand() {
    assertThat(send("a@example.net>\r\nRCPT TO:<b@example.net", MAIL).status())
        .isEqualTo(Status.REFUSED_PERMANENTLY);
    assertThat(lines("")).isEmpty();
  }

  @Test
  void eightBitMailThatIsResentNeeds8BitMime() {
    offer("SIZE");
    Outbox.Result result = send("bob@example.net", MAIL + "Grüße\r\n");
    assertThat(result.status()).isEqualTo(Status.REFUSED_PERMANENTLY);
    assertThat(result.text()).contains("8BITMIME");
    assertThat(send().status()).isEqualTo(Status.SENT);
    assertThat(sink.sent()).extracting(SmtpSink.Sent::octets).containsExactly(MAIL);
  }

  @Test
  void aRecipientWhoIsRefusedForGoodHoldsNoOtherBack() {
    List<String> both = List.of("a@example.net", "b@example.net");
    sink.faults().once(command -> command.line().contains("<b@"), Fault.reply("450 later"));
    assertThat(outbox.send("me@example.org", both, new Text(MAIL), () -> {}).status())
        .isEqualTo(Status.REFUSED_FOR_NOW);
    sink.faults().once("RCPT", Fault.reply("550 unknown"));
    Outbox.Result result = outbox.send("me@example.org", both, new Text(MAIL), () -> {});
    assertThat(result.status()).isEqualTo(Status.REFUSED_PERMANENTLY);
    assertThat(result.text()).contains("other recipients", "a@example.net: 550 unknown");
    assertThat(sink.sent())
        .containsExactly(new SmtpSink.Sent("me@example.org", List.of("b@example.net"), MAIL));
  }

  @ParameterizedTest
  @CsvSource({
    "MAIL, 553, Received: x, me@example.org",
    "RCPT, 553, Received: x, me@example.org",
    "MAIL, 451, Received: x, ''",
    "., 554, Received: x, ''",
    "MAIL, 553, Auto-Submitted: auto-notified, ''"
  })
  void theOwnerStandsInForARefusedNullSender(String command, int code, String field, String sent) {
    sink.faults().once(command, Fault.reply(code + " not yours"));
    outbox.send("", List.of("bob@example.net"), new Text(field + "\r\n" + MAIL), () -> {});
    assertThat(sink.sent())
        .extracting(SmtpSink.Sent::sender)
        .isEqualTo(sent.isEmpty() ? List.of() : List.of(sent));
  }

  @Test
  void onlyAReplyOfOursAsksForNoBounce() {
    String reply = "Auto-Submitted: auto-replied\r\n" + MAIL;
    send("a@example.net", reply);
    outbox.close();
    offer("DSN");
    send("b@example.net", reply);
    send("c@example.net", "Received: x\r\n" + reply);
    assertThat(lines("RCPT"))
        .containsExactly(
            "RCPT TO:<a@example.net>",
            "RCPT TO:<b@example.net> NOTIFY=NEVER",
            "RCPT TO:<c@example.net>");
  }

  @Test
  void eightBitMailThatIsRewrittenIsRecodedUnlessItIsSigned() {
    redirect = Smtp.Redirect.REWRITE;
    outbox = outbox(Security.NONE, () -> "x", Duration.ofSeconds(20));
    offer("SIZE");
    assertThat(send("bob@example.net", MAIL + "Grüße\r\n").status()).isEqualTo(Status.SENT);
    String sent = sink.sent().get(0).octets();
    assertThat(sent).contains(base64("hello\r\nGrüße\r\n"));
    assertThat(lines("MAIL")).containsExactly("MAIL FROM:<me@example.org> SIZE=" + sent.length());
    String signed =
        "Content-Type: multipart/signed; boundary=b\r\n\r\n--b\r\n\r\nGrüße\r\n--b--\r\n";
    assertThat(send("bob@example.net", signed).status()).isEqualTo(Status.REFUSED_PERMANENTLY);
  }

  @ParameterizedTest
  @CsvSource({"10, times `timeout`", "0, 1 MiB"})
  void aReplyThatNeverEndsIsGivenUp(int pauseMillis, String said) throws IOException {
    try (EndlessServer endless = new EndlessServer("", "220-wait\r\n", pauseMillis)) {
      Server server =
          new Server(
              "127.0.0.1",
              endless.port(),
              Security.NONE,
              "me",
              new Secret.Password("x"),
              Optional.empty(),
              Optional.empty(),
              false);
      outbox =
          new SmtpOutbox(
              "me@example.org",
              server,
              Duration.ofMillis(pauseMillis > 0 ? 400 : 20_000),
              "",
              redirect,
              () -> "x",
              clock);
      Outbox.Result result = send();
      assertThat(result.status()).isEqualTo(Status.REFUSED_FOR_NOW);
      assertThat(result.text()).contains("did not end", said);
    }
  }
}
