package org.sievewatch.junit.api;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class SievewatchExtensionTest {
  private static final String REQUIRE =
      """
      require ["fileinto", "imap4flags", "copy", "vacation", "fcc", "extlists", "editheader", "body", \
      "duplicate", "mailbox", "date", "snooze", "vnd.proton.expire"];
      """;

  // Static, so that what one test leaves behind would show in the next.
  @RegisterExtension
  static final SievewatchExtension account =
      new SievewatchExtension()
          .list("friends", "ann@example.net")
          .scriptText(
              REQUIRE
                  + """
                  if address :list "from" ":addrbook:friends" {
                    fileinto :flags "\\\\Flagged $Friend" "People/Friends";
                  }
                  """);

  @TempDir Path folder;

  private static void script(String rules) {
    account.scriptText(REQUIRE + rules);
  }

  @RepeatedTest(2)
  void eachTestStartsFromTheFieldsSetup() {
    account
        .deliver("Ann <ann@example.net>", "Hello")
        .assertIn("People/Friends")
        .assertFlags("$friend", "\\Flagged")
        .assertSentTo();
    account.list("friends").deliver("ann@example.net", "Hello").assertIn("inbox").assertFlags();
  }

  @Test
  void aFailureShowsTheLinesThatDecided() {
    DeliveredMail mail = account.deliver("ann@example.net", "Hello");
    for (Runnable wrong :
        List.<Runnable>of(
            () -> mail.assertIn("INBOX"),
            () -> mail.assertIn("People/Friends", "INBOX"),
            () -> mail.assertFlags("\\Flagged"),
            () -> mail.assertFlagsIn("INBOX"),
            () -> mail.assertSentTo("bob@example.net"))) {
      assertThatThrownBy(wrong::run)
          .isInstanceOf(AssertionError.class)
          .hasMessageContainingAll(
              "\"Hello\" from ann@example.net",
              "script.sieve:2: if address :list",
              "(matched \"ann@example.net\")",
              "script.sieve:3: fileinto");
    }
    assertThatThrownBy(() -> account.deliver("bob@example.net", "Hi").assertIn("Work"))
        .hasMessageContainingAll(
            "Message 2 is in [INBOX], but the test expects [Work]", "no line of the script");
  }

  @Test
  void theVeryFirstMessageIsRedirected() {
    script("redirect \"bob@example.net\"; redirect \"carl@example.net\";");
    DeliveredMail mail = account.deliver("ann@example.net", "Hello");
    mail.assertSentTo("carl@example.net", "bob@example.net").assertIn("Trash");
    assertThat(account.sent()).map(SentMail::subject).containsExactly("Hello", "Hello");
    assertThatThrownBy(mail::assertSentTo).hasMessageContaining("bob@example.net");
  }

  @Test
  void aVacationReplyIsSentOnceInItsPeriod() {
    script("vacation :days 3 :fcc \"Sent\" :subject \"Grüße\" \"Zurück am Montag\";");
    DeliveredMail first = account.deliver("ann@example.net", "One");
    first.assertSentTo("ann@example.net").assertIn("INBOX");
    assertThat(first.sent().get(0).subject()).isEqualTo("Grüße");
    assertThat(first.sent().get(0).text()).startsWith("Zurück am Montag");
    account.deliver("ann@example.net", "Two").assertSentTo();
    account
        .advance(Duration.ofDays(30))
        .deliver("ann@example.net", "Three")
        .assertSentTo("ann@example.net");
  }

  @Test
  void equalMessagesAndTheirCopiesAreToldApart() {
    script("if duplicate { discard; } else { keep; fileinto :flags \"\\\\Seen\" \"a.b\"; }");
    String text = "Message-ID: <1@example.net>\nSubject: Twice\n\nText\n";
    DeliveredMail first = account.deliver(text);
    account.deliver(text).assertIn("Trash");
    first.assertIn("a.b", "INBOX").assertFlagsIn("a/b", "\\Seen").assertFlagsIn("INBOX");
    assertThatThrownBy(() -> first.dragTo("Other")).hasMessageContaining("drag(folder, ...)");
    first.drag("a/b", "Other").assertIn("INBOX", "Other");
  }

  @Test
  void anEditedMessageIsStillTheSameOne() throws Exception {
    script("deleteheader \"Subject\"; addheader \"Subject\" \"Edited\";");
    account.time(ZonedDateTime.parse("2026-07-01T12:30+05:30[Asia/Kolkata]"));
    DeliveredMail mail = account.deliver("ann@example.net", "Hello").assertIn("INBOX", "Trash");
    assertThat(mail.messageIn("INBOX").getSubject()).isEqualTo("Edited");
  }

  @Test
  void textOutsideAsciiArrivesWhole() throws IOException {
    script(
        """
        if header :is "subject" "Grüße 😀" { fileinto "Büro/Grüße"; }
        if body :contains "Köln" { fileinto "Städte & Länder"; }
        """);
    account.deliver("ann@example.net", "Grüße 😀").assertIn("Büro/Grüße").dragTo("Später");
    String text = "Subject: Grüße 😀\nContent-Type: text/plain; charset=utf-8\n\nIn Köln\n";
    account
        .deliver(Files.writeString(folder.resolve("saved.eml"), text, UTF_16))
        .assertIn("Büro/Grüße", "Städte & Länder");
  }

  @Test
  void aRedirectKeepsTextOutsideAscii() throws Exception {
    script("redirect :copy \"bob@example.net\";");
    DeliveredMail mail = account.deliver("ann@example.net", "Grüße 😀");
    account.deliver(
        "From: ann@example.net\nSubject: Grüße 😀\nContent-Type: text/plain; charset=utf-8\n\nKöln\n");
    assertThat(account.sent().get(1).text()).startsWith("Köln");
    assertThat(account.sent()).map(SentMail::subject).containsExactly("Grüße 😀", "Grüße 😀");
    assertThat(mail.messageIn("INBOX").getSubject()).isEqualTo("Grüße 😀");
  }

  @Test
  void aDragTeachesAList() {
    script("if address :list \"from\" \":addrbook:blocked\" { discard; }");
    account.with("lists.blocked.senders_in", "Blocked");
    account.deliver("pest@example.net", "One").assertIn("INBOX").dragTo("Blocked");
    account.deliver("pest@example.net", "Two").assertIn("Trash");
  }

  @Test
  void sentMailTeachesAList() {
    script("if address :list \"from\" \":addrbook:known\" { addflag \"Known\"; }");
    account.with("lists.known.recipients_in", "Sent");
    account.deliverTo("Sent", "From: me@example.org\nTo: pen@example.net\n\nHi").assertIn("Sent");
    account.deliver("pen@example.net", "Answer").assertFlags("Known");
  }

  @Test
  void aDragSetsOffATriggerAndTheClockWakesTheMessage() throws IOException {
    String rules = REQUIRE + "redirect :copy \"bob@example.net\"; snooze \"18:00:00\";";
    DeliveredMail mail = account.deliver("carl@example.net", "Later");
    account.trigger("Snooze/*", Files.writeString(folder.resolve("snooze.sieve"), rules));
    mail.dragTo("Snooze/Evening").assertIn("Snoozed").assertSentTo("bob@example.net");
    account.advance(Duration.ofHours(8).minusSeconds(1));
    mail.assertIn("Snoozed");
    account.advance(Duration.ofSeconds(1));
    assertThat(mail.assertIn("INBOX")).asString().contains("snooze.sieve:2", "its snooze is over");
  }

  @Test
  void mailExpiresUnlessItIsStarred() {
    script("expire \"hour\" \"1\";");
    DeliveredMail starred = account.deliver("ann@example.net", "One").addFlags("\\flagged");
    DeliveredMail plain = account.deliver("ann@example.net", "Two");
    account.advance(Duration.ofHours(1));
    starred.assertIn("INBOX");
    plain.assertIn("Trash");
  }

  @Test
  void aScriptSeesTheTimeAndTheFolders() {
    script("if allof (currentdate \"hour\" \"23\", mailboxexists \"Night\") { discard; }");
    account.time(ZonedDateTime.parse("2020-06-01T23:00+02:00[Europe/Berlin]"));
    account.deliver("ann@example.net", "One").assertIn("INBOX");
    account.folders("Night").deliver("ann@example.net", "Two").assertIn("Trash");
    assertThatThrownBy(() -> account.advance(Duration.ofHours(-1)))
        .hasMessageContaining("before the first delivery");
  }

  @Test
  void aScriptThatFailsFailsTheTest() {
    script("if address :list \"from\" \":addrbook:absent\" { discard; }");
    assertThatThrownBy(() -> account.deliver("ann@example.net", "One"))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("script.sieve:2:", "with(\"lists.KEY\", ...)");
    script("frop;");
    assertThatThrownBy(() -> account.deliver("ann@example.net", "Two"))
        .isInstanceOf(AssertionError.class)
        .hasMessageContainingAll("script.sieve:2:1", "frop");
  }

  @Test
  void aMistakeInTheTestIsNamed() {
    assertThatThrownBy(() -> account.with("smtp.host", "127.0.0.1"))
        .hasMessageContaining("servers and a login of its own");
    assertThatThrownBy(() -> account.deliver("mail/list.eml")).hasMessageContaining("its Path");
    assertThatThrownBy(() -> account.deliver(folder.resolve("absent.eml")))
        .hasMessageContaining("absent.eml");
    assertThatThrownBy(() -> new SievewatchExtension().deliver("ann@example.net", "One"))
        .hasMessageContaining("@RegisterExtension");
    assertThatThrownBy(() -> account.with("alias", "x").deliver("ann@example.net", "One"))
        .hasMessageStartingWith("with(\"alias\", ...): unknown key");
  }
}
