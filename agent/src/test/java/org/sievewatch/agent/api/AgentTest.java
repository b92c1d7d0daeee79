package org.sievewatch.agent.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.fail;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.Postgres;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.engine.api.DecidingLine;

class AgentTest {
  private static final String ONE_IS_DONE =
      """
      require "fileinto";
      if header "subject" "one" {
        fileinto "Done";
      }
      """;

  @TempDir Path folder;
  private final List<MessageOutcome> outcomes = new CopyOnWriteArrayList<>();
  private final ScriptedImap server = new ScriptedImap();
  private Agent agent;

  @BeforeEach
  void configure() throws IOException {
    Path script =
        Files.writeString(
            folder.resolve("my \"filter\".sieve"), "require \"fileinto\"; fileinto \"Done\";");
    agent =
        Agent.of(
                ScriptedImap.HOST,
                server.port(),
                ScriptedImap.USER,
                ScriptedImap.PASSWORD,
                script,
                folder.resolve("state.db"))
            .with("first_run", "all");
  }

  @AfterEach
  void stop() {
    server.close();
  }

  @Test
  void runsOnePass() {
    server.account().deliver("one");
    server.account().deliver("Other", Mail.text("two"));
    assertThat(agent.with("mailboxes", List.of("INBOX", "Other")).runOnce())
        .isEqualTo(new Agent.Result(0, 2, 2, List.of()));
    assertThat(server.account().subjects("Done")).containsExactly("one", "two");
  }

  @Test
  void readsAConfiguration() throws IOException {
    server.account().deliver("one");
    assertThat(
            Agent.of(Accounts.write(folder, server, "discard;", "first_run = 'all'"))
                .runOnce()
                .ok())
        .isTrue();
    assertThat(server.account().subjects("INBOX")).isEmpty();
  }

  @Test
  void aWatcherHoldsTheAccountUntilItIsClosed() {
    Agent.Watcher watcher = agent.watch();
    try (watcher) {
      server.account().deliver("one");
      await().until(() -> server.account().subjects("Done").size() == 1);
      assertThat(agent.runOnce().exitCode()).isEqualTo(4);
      assertThatThrownBy(agent::watch)
          .isInstanceOf(IllegalStateException.class)
          .hasMessageContaining("another");
    }
    assertThat(agent.runOnce().ok()).isTrue();
  }

  @Test
  void tellsARefusedLoginWithoutThePassword() {
    Agent.Result result = agent.with("imap.password", "not-this-one").runOnce();
    assertThat(result.exitCode()).isEqualTo(3);
    assertThat(result.problems())
        .singleElement()
        .asString()
        .contains("login")
        .doesNotContain("not-this-one");
  }

  @Test
  void aWrongKeyIsNamedAsTheProgramSetIt() {
    assertThatThrownBy(agent.with("mailbxes", List.of("INBOX")).with("smtp.port", 25)::runOnce)
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContainingAll(
            "with(\"mailbxes\", ...): unknown key", "mailboxes", "with(\"smtp.KEY\", ...)")
        .hasMessageNotContainingAny("config.toml", "[accounts");
  }

  @Test
  void aMissingSmtpServerIsNotSoughtInAFile() throws IOException {
    Agent redirecting = scripted("redirect \"ann@example.net\";");
    redirecting.runOnce();
    server.account().deliver("one");
    Agent.Result result = redirecting.withListener(outcomes::add).runOnce();
    assertThat(result.problems()).last().asString().contains("with(\"smtp.KEY\", ...)");
    assertThat(outcomes).singleElement().matches(outcome -> !outcome.ok());
  }

  @Test
  void aRedirectThatIsLeftOutForOldMailIsNotOk() throws IOException {
    server.account().deliver("one");
    server.account().deliver("two");
    Agent.Result result =
        scripted("redirect \"ann@example.net\";").withListener(outcomes::add).runOnce();
    assertThat(result.ok()).isFalse();
    assertThat(result.problems())
        .last()
        .asString()
        .contains("\"one\"", "1 message more", "no redirect", "before you deliver");
    assertThat(outcomes).hasSize(2).noneMatch(MessageOutcome::ok);
  }

  @Test
  void tellsEachMessagesOutcome() throws IOException {
    server.account().deliver("one");
    server.account().deliver("two");
    agent = agent.withListener(outcomes::add);
    scripted(ONE_IS_DONE).runOnce();
    assertOneIsDone();
  }

  @Test
  void aPreviewTellsTheSameAndChangesNothing() throws IOException {
    server.account().deliver("zero");
    server.account().deliver("one");
    server.account().deliver("two");
    assertThat(
            scripted(ONE_IS_DONE).with("first_run", "skip").withListener(outcomes::add).preview(2))
        .isEqualTo(new Agent.Result(0, 2, 1, List.of()));
    assertOneIsDone();
    assertThat(server.account().subjects("INBOX")).containsExactly("zero", "one", "two");
    assertThat(folder.resolve("state.db")).doesNotExist();
  }

  @Test
  void aPreviewTellsOfAScriptThatDoesNotCompile() throws IOException {
    Agent.Result result = scripted("frop;").withListener(outcomes::add).preview(0);
    assertThat(result.ok()).isFalse();
    assertThat(result.problems()).singleElement().asString().contains("other.sieve:1:1");
  }

  @Test
  void whatAListenerThrowsComesAfterThePass() {
    server.account().deliver("one");
    server.account().deliver("two");
    assertThatThrownBy(agent.withListener(outcome -> fail("no " + outcome.subject()))::runOnce)
        .hasMessage("no one");
    assertThat(server.account().subjects("Done")).containsExactly("one", "two");
    assertThat(agent.runOnce()).isEqualTo(new Agent.Result(0, 0, 0, List.of()));
  }

  @Test
  void anErrorOrACheckedExceptionFromAListenerStopsNoFilingEither() {
    for (Throwable thrown : List.of(new NoClassDefFoundError("x"), new IOException("y"))) {
      server.account().deliver(thrown.getMessage() + 1);
      server.account().deliver(thrown.getMessage() + 2);
      List<String> heard = new ArrayList<>();
      Agent throwing =
          agent.withListener(
              outcome -> {
                heard.add(outcome.subject());
                AgentTest.<RuntimeException>raise(thrown);
              });
      assertThatThrownBy(throwing::runOnce)
          .matches(each -> thrown.equals(each) || thrown.equals(each.getCause()));
      assertThat(heard).hasSize(2);
      assertThat(server.account().subjects("INBOX")).isEmpty();
    }
  }

  @SuppressWarnings("unchecked") // As a language without checked exceptions throws.
  private static <T extends Throwable> void raise(Throwable thrown) throws T {
    throw (T) thrown;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 5})
  void mailThatIsDeliveredRightAfterWatchIsFiled(int connections) {
    server.account().deliver("Other", Mail.text("old"));
    Agent skipping =
        agent
            .with("first_run", "skip")
            .with("mailboxes", List.of("INBOX", "Other"))
            .with("poll", "1s")
            .with("imap.max_connections", connections);
    Agent.Watcher watcher = skipping.withListener(outcomes::add).watch();
    try (watcher) {
      server.account().deliver("Other", Mail.text("two"));
      server.account().deliver("one");
      await().atMost(Duration.ofMinutes(1)).until(() -> outcomes.size() == 2);
    }
    assertThat(server.account().subjects("Done")).containsExactlyInAnyOrder("one", "two");
  }

  @Test
  @Tag("long")
  void aWatcherOnPostgresIsReadyToo() throws Exception {
    Path config = Accounts.write(folder, server, "discard;", "poll = '1s'");
    String state = "state = '" + Postgres.shared().newDatabase() + "'\n";
    Files.writeString(config, state + Files.readString(config).replaceAll("(?m)^state *=.*", ""));
    Agent.Watcher watcher = Agent.of(config).withListener(outcomes::add).watch();
    try (watcher) {
      server.account().deliver("one");
      await().atMost(Duration.ofMinutes(1)).until(() -> outcomes.size() == 1);
    }
    assertThat(server.account().subjects("INBOX")).isEmpty();
  }

  @Test
  @Timeout(60)
  void watchReturnsThoughTheLoginIsRefused() {
    Agent.Watcher watcher =
        agent.with("imap.password", "wrong").with("mailboxes", List.of("INBOX", "Other")).watch();
    try (watcher) {
      assertThat(agent.runOnce().exitCode()).isEqualTo(4);
    }
  }

  @Test
  void aMapSetsATable() throws IOException {
    Path script = Files.writeString(folder.resolve("trigger.sieve"), ONE_IS_DONE);
    Agent triggered = agent.with("triggers", List.of(Map.of("mailbox", "Drop", "script", script)));
    assertThat(triggered.runOnce().problems()).isEmpty();
    server.account().deliver("Drop", Mail.text("one"));
    triggered.runOnce();
    assertThat(server.account().subjects("Done")).containsExactly("one");
  }

  private Agent scripted(String script) throws IOException {
    return agent.with("script", Files.writeString(folder.resolve("other.sieve"), script));
  }

  private void assertOneIsDone() {
    assertThat(outcomes)
        .allMatch(outcome -> outcome.ok() && outcome.mailbox().equals("INBOX"))
        .extracting(MessageOutcome::subject, MessageOutcome::actions, MessageOutcome::filedInto)
        .containsExactlyInAnyOrder(
            tuple("one", List.of("fileinto Done"), List.of("Done")),
            tuple("two", List.of("keep"), List.of()));
    assertThat(outcomes)
        .filteredOn(outcome -> outcome.subject().equals("one"))
        .flatMap(MessageOutcome::lines)
        .extracting(DecidingLine::line, DecidingLine::matched)
        .containsExactly(tuple(2, "one"), tuple(3, ""));
  }
}
