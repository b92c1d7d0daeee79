package org.sievewatch.app.cli.lists;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

/** What the commands show of lists and timers. */
class SteeringCommandsTest {
  @TempDir Path folder;

  private final TestClock clock = new TestClock(Instant.parse("2026-03-02T10:00:00Z"));
  private final ScriptedImap server = new ScriptedImap(clock, List.of());

  @BeforeEach
  void configure() throws IOException {
    Files.writeString(
        folder.resolve("config.toml"),
        """
        state = "state.db"
        [accounts.home]
        address = "%s"
        script = "filter.sieve"
        imap = { host = "127.0.0.1", port = %d, security = "none", password = "%s" }
        lists = { blocked = { senders_in = "Blocked" }, news = { senders_in = "News" }, vip = "vip.txt" }
        """
            .formatted(ScriptedImap.USER, server.port(), ScriptedImap.PASSWORD));
    Files.writeString(folder.resolve("vip.txt"), "boss@example.net\n");
    Files.writeString(
        folder.resolve("filter.sieve"),
        """
        require ["extlists", "vnd.proton.expire", "vnd.sievewatch.snooze"];
        if address :list "from" ":addrbook:blocked" { discard; }
        if header :contains "subject" "code" { expire "hour" "1"; }
        if header :contains "subject" "nap" { snooze :for "1d"; }
        """);
  }

  @AfterEach
  void close() {
    server.close();
  }

  private Cli cli(String... words) {
    return Cli.run(
        Map.of(),
        clock,
        "",
        Stream.concat(Stream.of(words), Stream.of("--config", folder.resolve("config.toml")))
            .toArray());
  }

  private String ok(String... words) {
    Cli done = cli(words);
    assertThat(done.code()).as(done.err()).isZero();
    return done.out();
  }

  @Test
  void listsAndWhySayWhenAndWhyAnAddressWasLearned() {
    ok("run", "--once");
    server.account().deliver("first");
    ok("run", "--once");
    server.account().drag("INBOX", "first", "Blocked");
    server.account().deliver("second");
    assertThat(ok("run", "--once", "--dry-run"))
        .contains("sender@example.com goes on the list blocked", "would move to Trash");
    assertThat(ok("lists", "blocked")).contains("Nobody is on it");

    ok("run", "--once");
    assertThat(ok("lists"))
        .contains(
            "sender@example.com  2026-03-02 10:00  you moved a message to Blocked",
            "boss@example.net");
    assertThat(ok("lists", "blocked", "--json"))
        .contains(
            "\"list\":\"blocked\",\"address\":\"sender@example.com\",\"since\":\"2026-03-02T10:00:00Z\",\"source\":\"moved\"");
    assertThat(ok("why", "second"))
        .contains(
            "sender@example.com is on the list blocked since you moved a message there on 2026-03-02.");
    assertThat(ok("log")).contains("goes on the list blocked").doesNotContain("since you moved");
  }

  @Test
  void addingAndRemovingWorkOnBothKindsOfList() throws IOException {
    ok("lists", "news", "--add", "Ann <Ann@example.net>");
    assertThat(ok("lists", "blocked", "--add", "ann@example.net", "--add", "@example.com").lines())
        .containsExactly(
            "ann@example.net is now off news.",
            "ann@example.net is now on blocked.",
            "@example.com is now on blocked.");
    ok("run", "--once");
    server.account().deliver("from that domain");
    ok("run", "--once");
    assertThat(server.account().contents()).containsExactly("Trash: from that domain");

    ok("lists", "blocked", "--remove", "@EXAMPLE.com");
    assertThat(ok("lists", "blocked", "--remove", "@example.com")).contains("Nothing has changed");
    assertThat(ok("lists", "blocked", "--json").lines())
        .singleElement()
        .asString()
        .contains("ann@example.net", "\"added\"");

    ok("lists", "vip", "--add", "ann@example.net", "--remove", "boss@example.net");
    assertThat(folder.resolve("vip.txt")).hasContent("#\nann@example.net\n");
  }

  @Test
  void aWrongNameOrAddressChangesNothing() {
    assertThat(cli("lists", "block"))
        .matches(done -> done.code() == 2 && done.err().contains("It has blocked, news, vip."));
    assertThat(cli("lists", "--add", "a@example.net").err()).contains("name the list");
    for (String wrong :
        List.of("ann", "a@example.net\nb@example.net", "a@example.net, b@example.net", "@", "")) {
      assertThat(cli("lists", "vip", "--add", "good@example.net", "--add", wrong))
          .matches(done -> done.code() == 2 && done.err().contains("is not an address"));
    }
    assertThat(folder.resolve("vip.txt")).hasContent("boss@example.net\n");
  }

  @Test
  void aPreviewLearnsInMemoryAndShowsTimers() {
    server.account().deliver("Blocked", Mail.text("sample", "From: pest@example.net"));
    server.account().deliver("INBOX", Mail.text("spam", "From: pest@example.net"));
    server.account().deliver("old code");
    clock.advance(Duration.ofHours(2));
    server.account().deliver("new code");
    server.account().deliver("nap");

    assertThat(ok("preview"))
        .contains(
            "1  Trash (discarded)",
            "1  expire at once",
            "1  expire 1h after it arrived",
            "1  wake in INBOX on 2026-03-03 12:00",
            "to 4 messages");
    assertThat(folder.resolve("state.db")).doesNotExist();
    assertThat(server.account().folders()).doesNotContain("News", "Snoozed");
  }

  @Test
  void statusCountsTimersAndWhySaysWhen() {
    server.account().create("Trash", "\\Trash");
    ok("run", "--once");
    server.account().deliver("code");
    server.account().deliver("nap");
    assertThat(ok("run", "--once", "--json"))
        .contains("\"step\":\"expire\",\"mailbox\":\"INBOX\",\"due\":\"2026-03-02T11:00:00Z\"");
    assertThat(ok("status", "--json")).contains("\"timers\":2");
    assertThat(ok("status")).contains("Snoozed, or set to expire: 2 messages.");
    assertThat(ok("why", "nap")).contains("moved to Snoozed, wakes in INBOX on 2026-03-03 10:00");

    clock.advance(Duration.ofHours(1));
    ok("run", "--once");
    assertThat(ok("why", "code")).contains("in Trash", "moved to Trash; it has expired");
    assertThat(ok("status", "--json")).contains("\"timers\":1");
  }
}
