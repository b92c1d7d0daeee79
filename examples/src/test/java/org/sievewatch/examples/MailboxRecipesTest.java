package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.store.FolderException;
import com.icegreen.greenmail.store.StoredMessage;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetupTest;
import jakarta.mail.Flags;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.api.Agent;

/** The recipes that turn on what {@code sievewatch test} never has: flags, and earlier mail. */
class MailboxRecipesTest {
  @RegisterExtension
  final GreenMailExtension server = new GreenMailExtension(ServerSetupTest.IMAP.dynamicPort());

  @TempDir Path temp;
  private GreenMailUser me;

  @BeforeEach
  void addUser() {
    me = server.setUser("me@example.org", "secret");
  }

  @Test
  void duplicatesFilesTheSecondCopyAsRead() throws Exception {
    deliver("list", "", new Flags());
    filter("duplicates");
    deliver("list", "X-Via: another list\n", new Flags());
    deliver("personal", "", new Flags());
    filter("duplicates");

    assertThat(folder("INBOX")).hasSize(2);
    assertThat(folder("Duplicates")).singleElement().matches(mail -> mail.isSet(Flags.Flag.SEEN));
  }

  @Test
  void expireSparesWhatIsStarred() throws Exception {
    deliver("list", "", new Flags());
    deliver("personal", "", new Flags(Flags.Flag.FLAGGED));
    filter("expire");

    assertThat(folder("INBOX")).singleElement().matches(mail -> mail.isSet(Flags.Flag.FLAGGED));
    assertThat(folder("Trash")).hasSize(1);
  }

  private void deliver(String name, String field, Flags flags) throws IOException, FolderException {
    String text = field + Files.readString(Path.of("mail", name + ".eml"));
    server
        .getManagers()
        .getImapHostManager()
        .getInbox(me)
        .appendMessage(GreenMailUtil.newMimeMessage(text), flags, Date.from(Instant.now()));
  }

  private void filter(String recipe) {
    Path script = Path.of("recipes", recipe + ".sieve");
    int port = server.getImap().getPort();
    Agent agent =
        Agent.of("127.0.0.1", port, me.getLogin(), "secret", script, temp.resolve("state"));
    assertThat(agent.with("first_run", "all").runOnce().problems()).isEmpty();
  }

  private List<StoredMessage> folder(String name) {
    return server.getManagers().getImapHostManager().getFolder(me, name).getNonDeletedMessages();
  }
}
