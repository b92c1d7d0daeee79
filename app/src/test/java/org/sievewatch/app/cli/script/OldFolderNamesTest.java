package org.sievewatch.app.cli.script;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

class OldFolderNamesTest {
  private static final String SCRIPT =
      """
      require ["fileinto", "mailbox"];
      if mailboxexists "INBOX.lists" { fileinto "INBOX.lists"; }
      """;

  @Test
  void previewTheTestAndTheFilingAgreeOnTheFolder(@TempDir Path folder) throws IOException {
    try (ScriptedImap server = new ScriptedImap()) {
      server.account().create("Lists");
      server.account().deliver("INBOX", Mail.text("m"));
      List<String> folders = List.copyOf(server.account().folders());
      Path config = Accounts.write(folder, server, SCRIPT, "");

      assertThat(Cli.run("preview", "--config", config).out()).containsPattern("1  Lists\\b");
      assertThat(Cli.run("apply", "--config", config).code()).isZero();

      assertThat(server.account().mail("Lists")).hasSize(1);
      assertThat(server.account().folders()).isEqualTo(folders);
    }
  }
}
