package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.store.StoredMessage;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetupTest;
import jakarta.mail.Flags;
import jakarta.mail.MessagingException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Needs;
import org.sievewatch.agent.testing.WebhookServer;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;

/** The recipes that leave the mailbox, each with its example configuration, against a server. */
class BeyondRecipesTest {
  private static final String HOME = "me@fastmail.com";
  private static final String OLD = "me@gmx.net";

  @RegisterExtension
  final GreenMailExtension server = new GreenMailExtension(ServerSetupTest.IMAP.dynamicPort());

  private final Map<String, String> env = new HashMap<>();
  @TempDir Path temp;

  @Test
  void anOldAccountIsCollectedAndItsMailFiledByTheNewOne() throws Exception {
    configure("collect");
    deliver(OLD, sample("personal"));
    sievewatch("run --once");
    deliver(OLD, sample("list"));

    sievewatch("run --once");
    sievewatch("run --once");
    assertThat(subjects(HOME, "Lists.dev.lists.example.org")).containsExactly("Release on Friday");
    assertThat(subjects(OLD, "INBOX")).containsExactly("Meeting in Köln");

    sievewatch("apply --account old");
    assertThat(subjects(HOME, "INBOX")).containsExactly("Meeting in Köln");
    assertThat(subjects(OLD, "INBOX")).isEmpty();
    assertThat(subjects(OLD, "Trash")).hasSize(2);
  }

  @Test
  void importantMailAndProblemsArePushedOnce() throws Exception {
    try (WebhookServer ntfy = new WebhookServer()) {
      env.put("NTFY_URL", ntfy.url());
      configure("push");
      sievewatch("run --once");
      deliver(HOME, sample("personal"));
      deliver(HOME, sample("spam"));

      for (String command : List.of("preview", "run --once", "run --once", "apply")) {
        sievewatch(command);
      }
      assertThat(ntfy.posts())
          .map(WebhookServer.Post::body)
          .containsExactly("Important mail: Meeting in Köln");
      assertThat(subjects(HOME, "INBOX")).hasSize(2);

      server.getUserManager().getUser(HOME).setPassword("changed");
      sievewatch("run --once", 3);
      sievewatch("run --once", 3);
      assertThat(ntfy.posts()).hasSize(2).last().matches(post -> post.body().startsWith("home: "));
    }
  }

  @Test
  void anInvoiceIsSavedOnce() throws Exception {
    Path consume = Files.createDirectory(temp.resolve("paperless")).resolve("consume");
    configure("paperless");
    sievewatch("run --once");
    deliver(HOME, sample("invoice"));
    deliver(
        HOME,
        sample("invoice").replace("shop.example", "stranger.example").replace("july", "fake"));

    sievewatch("run --once");
    sievewatch("apply --mailbox Invoices");

    assertThat(consume.toFile().list()).containsExactly("july.pdf");
    assertThat(consume.resolve("july.pdf")).hasContent("(no document, only a sample)");
    assertThat(subjects(HOME, "Invoices")).containsExactly("Your invoice for July");
  }

  @Test
  void bogofilterScoresNewMailAndLearnsFromDrags() throws Exception {
    env.put("PATH", Needs.program("bogofilter").getParent().toString());
    String pills = "cheap pills casino winner lottery bonus";
    String work = "meeting agenda minutes budget project review";
    configure("scanner");
    sievewatch("run --once");
    write("offer", pills);
    write("plan", work);
    sievewatch("run --once");
    assertThat(subjects(HOME, "INBOX")).as("before any training").containsExactly("offer", "plan");

    drag("INBOX", "offer", "Junk");
    drag("INBOX", "plan", "Junk");
    drag("Junk", "plan", "INBOX");
    write("second offer", pills);
    write("second plan", work);
    sievewatch("run --once");
    assertThat(subjects(HOME, "Junk")).containsExactly("offer", "second offer");

    drag("Junk", "second offer", "INBOX");
    write("third offer", pills);
    sievewatch("run --once");
    assertThat(subjects(HOME, "INBOX"))
        .containsExactly("plan", "second plan", "second offer", "third offer");
  }

  /** The example, with this test's server in place of each provider's. */
  private void configure(String name) throws IOException {
    List.of(HOME, OLD).forEach(address -> server.setUser(address, "secret"));
    env.put("HOME", temp.toString());
    String local =
        "{ host = '127.0.0.1', port = "
            + server.getImap().getPort()
            + ", security = 'none', password = 'secret' }";
    String example = Files.readString(Path.of("config", name + ".toml"));
    Files.writeString(
        temp.resolve("config.toml"),
        "state = 'state.db'\n"
            + example
                .replace(
                    "../recipes", Path.of("recipes").toAbsolutePath().toString().replace('\\', '/'))
                .replaceAll(
                    "imap.password_command = .*",
                    "provider = 'none'\nimap = " + local + "\nsmtp = " + local));
  }

  private void sievewatch(String command) {
    sievewatch(command, 0);
  }

  private void sievewatch(String command, int exitCode) {
    List<String> words = new ArrayList<>(List.of(command.split(" ")));
    words.addAll(List.of("--config", temp.resolve("config.toml").toString()));
    StringWriter said = new StringWriter();
    PrintWriter out = new PrintWriter(said);
    Shell shell = new Shell(InputStream.nullInputStream(), out, out, env, Clock.systemUTC(), false);
    assertThat(Commands.run(shell, words.toArray(String[]::new)))
        .as("%s: %s", command, said)
        .isEqualTo(exitCode);
  }

  private static String sample(String name) throws IOException {
    return Files.readString(Path.of("mail", name + ".eml"));
  }

  private void write(String subject, String body) {
    deliver(HOME, "From: someone@example.net\nSubject: " + subject + "\n\n" + body + "\n");
  }

  private void deliver(String user, String text) {
    folder(user, "INBOX")
        .appendMessage(
            GreenMailUtil.newMimeMessage(text.replace("\n", "\r\n")),
            new Flags(),
            Date.from(Instant.now()));
  }

  /** Each drag is followed by a run, as a daemon would see it. */
  private void drag(String from, String subject, String to) throws Exception {
    int index = subjects(HOME, from).indexOf(subject);
    MailFolder source = folder(HOME, from);
    source.moveMessage(source.getNonDeletedMessages().get(index).getUid(), folder(HOME, to));
    sievewatch("run --once");
  }

  private List<String> subjects(String user, String name) throws MessagingException {
    List<String> subjects = new ArrayList<>();
    for (StoredMessage mail : folder(user, name).getNonDeletedMessages()) {
      subjects.add(mail.getMimeMessage().getSubject());
    }
    return subjects;
  }

  private MailFolder folder(String user, String name) {
    return server
        .getManagers()
        .getImapHostManager()
        .getFolder(server.getUserManager().getUser(user), name);
  }
}
