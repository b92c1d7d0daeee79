package org.sievewatch.examples;

import static org.assertj.core.api.Assertions.assertThat;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetupTest;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.api.Agent;

class MyFilterTest {
  @RegisterExtension
  final GreenMailExtension server = new GreenMailExtension(ServerSetupTest.IMAP.dynamicPort());

  @Test
  void filesListMail(@TempDir Path temp) throws Exception {
    var me = server.setUser("me@example.org", "secret");
    me.deliver(GreenMailUtil.newMimeMessage(Files.readString(Path.of("mail/list.eml"))));
    int port = server.getImap().getPort();
    Path script = Path.of("recipes/lists.sieve");

    var agent = Agent.of("127.0.0.1", port, me.getLogin(), "secret", script, temp.resolve("state"));
    assertThat(agent.with("first_run", "all").runOnce().ok()).isTrue();

    var folders = server.getManagers().getImapHostManager();
    assertThat(folders.getFolder(me, "Lists.dev.lists.example.org").getMessageCount()).isOne();
    assertThat(folders.getInbox(me).getMessageCount()).isZero();
  }
}
