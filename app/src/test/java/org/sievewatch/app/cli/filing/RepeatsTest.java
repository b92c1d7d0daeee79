package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.Quirk;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

/** Cases in which a message meets itself, its own copy, or another that looks like it. */
class RepeatsTest {
  @TempDir Path folder;
  private final ScriptedImap server = new ScriptedImap(Quirk.NO_MOVE);
  private Path config;

  @AfterEach
  void stop() {
    server.close();
  }

  private void configure(String script, String keys) throws IOException {
    config =
        Accounts.write(folder, server, script.replace('\'', '"'), "first_run = 'all'\n" + keys);
  }

  private int exit(String line) {
    return Cli.run(
            Stream.concat(Stream.of(line.split(" ")), Stream.of("--config", config)).toArray())
        .code();
  }

  @Test
  void aMessageThatApplyHasFiledIsNotItsOwnDuplicateThere() throws IOException {
    configure(
        "require ['duplicate', 'fileinto']; if duplicate { discard; stop; } fileinto 'Lists';",
        "mailboxes = ['INBOX', 'Lists']\ndiscard = 'expunge'");
    server.account().create("Lists");
    server.account().deliver("m");
    assertThat(exit("apply")).isZero();
    assertThat(server.account().contents()).containsExactly("Lists: m");
  }

  @Test
  void anothersEditedVersionDoesNotSendAnOriginalToTrash() throws IOException {
    configure("require 'editheader'; addheader 'X-Seen' 'yes';", "");
    Instant received = Instant.now();
    server.account().deliver("INBOX", Mail.text("m"), received);
    server.account().deliver("INBOX", Mail.text("m", "X-Via: list"), received);
    server.faults().once("APPEND", Fault.reply("NO [TOOBIG] Too large"));
    assertThat(exit("run --once")).isEqualTo(1);
    assertThat(server.account().mail("INBOX"))
        .extracting(mail -> mail.field("X-Via") + "/" + mail.field("X-Seen"))
        .containsExactly("/", "list/yes");
  }

  @Test
  void applyFinishesAMoveThatFailedHalfWayWithoutCopyingAgain() throws IOException {
    configure("require 'fileinto'; fileinto 'Done';", "");
    server.account().deliver("m");
    server.faults().always("UID STORE", Fault.reply("NO [NOPERM] Not yours"));
    assertThat(exit("run --once")).isEqualTo(1);
    assertThat(exit("apply")).isEqualTo(1);
    server.faults().clear();
    assertThat(exit("apply")).isZero();
    assertThat(server.account().contents()).containsExactly("Done: m");
  }

  @Test
  void undoCancelsWhatIsStillRefused() throws IOException {
    configure("require 'fileinto'; fileinto 'Done';", "");
    server.account().deliver("m");
    server.faults().always("UID COPY", Fault.reply("NO [OVERQUOTA] Full"));
    assertThat(exit("run --once")).isEqualTo(3);
    assertThat(exit("undo --since 1h")).isZero();
    server.faults().clear();
    assertThat(exit("run --once")).isZero();
    assertThat(server.account().contents()).containsExactly("INBOX: m");
  }

  @Test
  void headersThatOverfillOneFetchAreFiledInSeveralBatches() throws IOException {
    configure("require 'fileinto'; if exists 'X-Pad' { fileinto 'Done'; }", "");
    String padding = "X-Pad:" + (" " + "x".repeat(900) + "\r\n").repeat(1000).stripTrailing();
    IntStream.range(0, 16)
        .forEach(number -> server.account().deliver("INBOX", Mail.text("m" + number, padding)));
    assertThat(exit("run --once")).isZero();
    assertThat(server.account().subjects("Done")).hasSize(16);
    assertThat(server.commandNames()).filteredOn("UID COPY"::equals).hasSize(2);
  }
}
