package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.store.FolderException;
import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.store.StoredMessage;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetupTest;
import jakarta.mail.Flags;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Date;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;

/** The recipes that turn on a drag or on time, against a server. */
class SteeringRecipesTest {
  @RegisterExtension
  final GreenMailExtension server = new GreenMailExtension(ServerSetupTest.IMAP.dynamicPort());

  @TempDir Path temp;
  private GreenMailUser me;
  private Instant now = Instant.parse("2026-03-06T10:00:00Z");

  @BeforeEach
  void addUser() {
    me = server.setUser("me@example.org", "secret");
  }

  @Test
  void theScreenerHoldsStrangersUntilOneDragDecides() throws Exception {
    configure("screener");
    deliver("Sent", "me@example.org", "letter", "To: pen@example.net\r\n");
    deliver("INBOX", "pen@example.net", "answer", "");
    deliver("INBOX", "ann@example.net", "hello", "");
    deliver("INBOX", "pest@example.net", "offer", "");
    run();
    assertThat(subjects("Screener")).containsExactly("hello", "offer");

    drag("Screener", "hello", "INBOX");
    drag("Screener", "offer", "Blocked");
    deliver("INBOX", "ann@example.net", "hello again", "");
    deliver("INBOX", "pest@example.net", "last offer", "");
    run();
    assertThat(subjects("INBOX")).containsExactly("answer", "hello", "hello again");
    assertThat(subjects("Trash")).containsExactly("last offer");
  }

  @ParameterizedTest
  @CsvSource({"news, News, News", "block-folder, Blocked, Trash"})
  void aFolderLearnsFromADrag(String recipe, String folder, String next) throws Exception {
    configure(recipe, "known = {", "news = { senders_in = \"News\" }\nknown = {");
    deliver("INBOX", "daily@example.net", "Monday", "");
    run();
    drag("INBOX", "Monday", folder);
    deliver("INBOX", "daily@example.net", "Tuesday", "");
    run();
    assertThat(subjects(next)).contains("Tuesday");
  }

  @Test
  void peopleWhoWereWrittenToAreStarred() throws Exception {
    configure("written-to");
    deliver("Sent", "me@example.org", "letter", "Cc: pen@example.net\r\n");
    deliver("INBOX", "pen@example.net", "answer", "");
    deliver("INBOX", "other@example.net", "hello", "");
    run();
    assertThat(folder("INBOX").getNonDeletedMessages())
        .map(mail -> mail.isSet(Flags.Flag.FLAGGED))
        .containsExactly(true, false);
  }

  @ParameterizedTest
  @CsvSource({
    "Tomorrow, 2026-03-06T07:00:00Z, 2026-03-07T08:00:00Z",
    "Tomorrow, 2026-03-07T10:00:00Z, 2026-03-08T08:00:00Z",
    "Weekend, 2026-03-04T10:00:00Z, 2026-03-07T09:00:00Z",
    "Next week, 2026-03-06T10:00:00Z, 2026-03-09T08:00:00Z"
  })
  void aSnoozeFolderBringsMailBack(String folder, Instant dragged, Instant wakes) throws Exception {
    now = dragged;
    configure("written-to");
    deliver("INBOX", "ann@example.net", "later", "");
    run();
    drag("INBOX", "later", "Snooze." + folder);
    run();
    now = wakes.minusSeconds(1);
    run();
    assertThat(subjects("Snoozed")).containsExactly("later");
    now = wakes;
    run();
    assertThat(subjects("INBOX")).containsExactly("later");
  }

  @Test
  void aLoginCodeExpiresAfterAnHour() throws Exception {
    configure("login-codes");
    deliver("INBOX", "shop@example.net", "Your login code", "");
    deliver("INBOX", "shop@example.net", "Your order", "");
    run();
    assertThat(subjects("INBOX")).hasSize(2);
    now = now.plusSeconds(3600);
    run();
    assertThat(subjects("Trash")).containsExactly("Your login code");
  }

  /** The example configuration, with this recipe as its script and this test's server. */
  private void configure(String recipe, String... replacement) throws IOException {
    String toml =
        Files.readString(Path.of("config", "steering.toml"))
            .replace("screener.sieve", recipe + ".sieve")
            .replace(
                "../recipes", Path.of("recipes").toAbsolutePath().toString().replace('\\', '/'))
            .replace("me@fastmail.com", me.getLogin())
            .replace(
                "imap.password_command = \"pass show mail\"",
                "first_run = \"all\"\nimap = { host = \"127.0.0.1\", port = "
                    + server.getImap().getPort()
                    + ", security = \"none\", password = \"secret\" }");
    Files.writeString(
        temp.resolve("config.toml"),
        "state = \"state.db\"\n"
            + (replacement.length == 0 ? toml : toml.replace(replacement[0], replacement[1])));
  }

  private void run() {
    StringWriter said = new StringWriter();
    PrintWriter out = new PrintWriter(said);
    Shell shell =
        new Shell(
            InputStream.nullInputStream(),
            out,
            out,
            Map.of(),
            Clock.fixed(now, ZoneOffset.UTC),
            false);
    assertThat(
            Commands.run(
                shell, "run", "--once", "--config", temp.resolve("config.toml").toString()))
        .as("%s", said)
        .isZero();
  }

  private void deliver(String folder, String from, String subject, String fields) throws Exception {
    if (folder(folder) == null) {
      server.getManagers().getImapHostManager().createMailbox(me, folder);
    }
    String text = fields + "From: " + from + "\r\nSubject: " + subject + "\r\n\r\nSome text.\r\n";
    folder(folder).appendMessage(GreenMailUtil.newMimeMessage(text), new Flags(), Date.from(now));
  }

  private void drag(String from, String subject, String to) throws FolderException {
    StoredMessage message =
        folder(from).getNonDeletedMessages().get(subjects(from).indexOf(subject));
    folder(from).moveMessage(message.getUid(), folder(to));
  }

  private List<String> subjects(String name) {
    return folder(name).getNonDeletedMessages().stream()
        .map(
            mail ->
                GreenMailUtil.getHeaders(mail.getMimeMessage())
                    .replaceAll("(?s).*Subject: ([^\\r\\n]*).*", "$1"))
        .toList();
  }

  private MailFolder folder(String name) {
    return server.getManagers().getImapHostManager().getFolder(me, name);
  }
}
