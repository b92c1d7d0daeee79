package org.sievewatch.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SteeringReaderTest {
  private static final Path FOLDER = Path.of("conf").toAbsolutePath();

  private static Account read(String more) {
    return Configuration.parse(
            """
            defaults.lists.blocked = { recipients_in = "Other" }
            [accounts.a]
            address = "me@example.org"
            script = "s"
            imap = { host = "imap.example.org", password = "x" }
            """
                + more.replace("¶", "\n"),
            FOLDER)
        .accounts()
        .get(0);
  }

  @Test
  void readsListsOfBothKindsAndTriggers() {
    Account account =
        read(
            """
        snooze_folder = "Later"
        [accounts.a.lists]
        vip = "vip.txt"
        blocked = { senders_in = "inbox" }
        [[accounts.a.triggers]]
        mailbox = "Snooze/*"
        from = "Junk"
        script = "t.sieve"
        """);
    assertThat(account.lists()).containsOnlyKeys("vip");
    assertThat(account.steering())
        .isEqualTo(
            new Steering(
                List.of(new Steering.LearnedList("blocked", Steering.Learns.SENDERS, "INBOX")),
                List.of(
                    new Steering.Trigger(
                        "Snooze/*", Optional.of("Junk"), FOLDER.resolve("t.sieve"))),
                Optional.of("Later")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      lists.x = {}                                                 | names no folder
      lists.x = { sender_in = "A" }                                | Did you mean `senders_in`?
      lists.x = { senders_in = "A", recipients_in = "B" }          | Make two lists
      lists.x = { senders_in = "A/*" }                             | a pattern is not allowed here
      lists.x = { senders_in = "A" }¶lists.y = { senders_in = "A" } | on one such list at most
      lists.Blocked = "b.txt"                                      | only in case
      snooze_folder = "Inbox"                                      | cannot wait in INBOX
      [[accounts.a.triggers]]¶mailbox = "A"                        | this trigger has no script
      [[accounts.a.triggers]]¶script = "t"                         | this trigger has no mailbox
      """)
  void namesEachMistake(String toml, String fault) {
    assertThatThrownBy(() -> read(toml))
        .isInstanceOf(InvalidConfiguration.class)
        .hasMessageContaining(fault);
  }
}
