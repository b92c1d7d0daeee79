package org.sievewatch.agent.testing.imap;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.mail.Folder;
import jakarta.mail.MessagingException;
import jakarta.mail.Store;
import java.util.Arrays;
import java.util.Properties;
import org.eclipse.angus.mail.imap.IMAPFolder;
import org.junit.jupiter.api.Test;

/** The server that judges our client is itself checked with a client that is not ours. */
class ScriptedImapTest {
  @Test
  void servesAnOrdinaryClient() throws Exception {
    try (ScriptedImap server = new ScriptedImap()) {
      server.account().deliver("one");
      server.account().deliver("two");
      try (Store store = connect(server)) {
        Folder target = store.getFolder("Büro & 📬");
        assertThat(target.create(Folder.HOLDS_MESSAGES)).isTrue();
        IMAPFolder inbox = (IMAPFolder) store.getFolder("INBOX");
        inbox.open(Folder.READ_WRITE);
        inbox.doCommand(imap -> imap.command("UID STORE 2 +FLAGS (\\Seen)", null));
        Object replies =
            inbox.doCommand(
                imap ->
                    Arrays.toString(
                        imap.command("UID FETCH 5:* (BODY.PEEK[HEADER.FIELDS (Subject)])", null)));
        assertThat(replies.toString()).contains("UID 2", "Subject: two").doesNotContain("From");
        inbox.doCommand(imap -> imap.command("UID MOVE 2 \"B&APw-ro &- &2D3c7A-\"", null));
        assertThat(server.account().contents())
            .containsExactly("Büro & 📬: two \\Seen", "INBOX: one");
        inbox.forceClose();
      }
    }
  }

  @Test
  void failsTheTestOfAClientThatExpunges() throws Exception {
    ScriptedImap server = new ScriptedImap();
    server.account().deliver("INBOX", Mail.text("marked"), "\\Deleted");
    try (Store store = connect(server)) {
      Folder inbox = store.getFolder("INBOX");
      inbox.open(Folder.READ_WRITE);
      assertThatThrownBy(inbox::expunge).isInstanceOf(MessagingException.class);
    }
    assertThatThrownBy(server::close).hasMessageContaining("EXPUNGE");
  }

  @Test
  void trashStripsEveryLabel() {
    try (ScriptedImap server = new ScriptedImap(Quirk.LABELS)) {
      MailAccount account = server.account();
      account.deliver("one");
      account.copy("INBOX", "one", "Work");
      account.flag("Work", "one", "\\Seen");
      assertThat(account.contents())
          .containsExactly("INBOX: one \\Seen", "Work: one \\Seen", "[Gmail]/All Mail: one \\Seen");
      account.copy("INBOX", "one", "[Gmail]/Bin");
      assertThat(account.contents()).containsExactly("[Gmail]/Bin: one \\Seen");
    }
  }

  private static Store connect(ScriptedImap server) throws MessagingException {
    Store store = jakarta.mail.Session.getInstance(new Properties()).getStore("imap");
    store.connect(ScriptedImap.HOST, server.port(), ScriptedImap.USER, ScriptedImap.PASSWORD);
    return store;
  }
}
