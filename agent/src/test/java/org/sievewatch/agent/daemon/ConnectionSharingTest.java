package org.sievewatch.agent.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.agent.daemon.DaemonRig.eventually;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.config.Account;

class ConnectionSharingTest {
  private static final List<String> FOLDERS = List.of("INBOX", "A", "B", "C", "D", "E");
  private static final String ALL =
      "mailboxes = ['INBOX', 'A', 'B', 'C', 'D', 'E']\nfolder_poll = '1s'";

  @TempDir Path folder;

  @Test
  void foldersBeyondTheLimitShareOneConnection() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap server = rig.account("home", "127.0.0.1", ALL);
      rig.replace("security = 'none'", "security = 'none', max_connections = 3");
      fill(server, "first");

      rig.start(Clock.systemUTC());
      eventually(() -> assertThat(server.account().subjects("Done")).hasSize(6));
      fill(server, "second");

      eventually(() -> assertThat(server.account().subjects("Done")).hasSize(12));
      assertThat(server.connections()).isEqualTo(3);
    }
  }

  @Test
  void aServerThatAllowsFewerIsLeftRoomForTheUsersOwnClient() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap server = rig.account("home", "127.0.0.1", ALL);
      server
          .faults()
          .always(
              command -> command.name().equals("AUTHENTICATE") && server.openConnections() > 3,
              Fault.reply("NO [UNAVAILABLE] Maximum number of connections from user+IP exceeded"));
      fill(server, "first");

      rig.start(Clock.systemUTC());

      eventually(() -> assertThat(server.account().subjects("Done")).hasSize(6));
      eventually(() -> assertThat(server.openConnections()).isLessThan(3));
      assertThat(server.connections()).isLessThan(20);
      assertThat(rig.alerts()).isEmpty();
    }
  }

  @Test
  void twoSpellingsOfAFolderAreWatchedAsOne() throws IOException {
    try (DaemonRig rig = new DaemonRig(folder)) {
      ScriptedImap server = rig.account("home", "127.0.0.1", "mailboxes = ['INBOX', 'INBOX/']");
      server.account().deliver("a");

      rig.start(Clock.systemUTC());

      eventually(
          () ->
              assertThat(List.of(server.connections(), server.openConnections()))
                  .containsExactly(2, 1));
      DaemonSetup setup = rig.assemble(Clock.systemUTC()).daemonSetup();
      Account account = setup.settings().accounts().get(0);
      eventually(
          () ->
              assertThat(AccountStatus.of(account, setup.journal(account), Instant.now()).level())
                  .isEqualTo(AccountStatus.Level.OK));
      assertThat(server.account().contents()).containsExactly("Done: a");
    }
  }

  private static void fill(ScriptedImap server, String subject) {
    server.account().create("Done");
    FOLDERS.forEach(name -> server.account().deliver(name, Mail.text(subject + " " + name)));
  }
}
