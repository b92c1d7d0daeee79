package org.sievewatch.agent.daemon.alert;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.WebhookServer;
import org.sievewatch.config.Configuration;

class OnErrorWebhookTest {
  private final WebhookServer server = new WebhookServer();
  private final TestClock clock = new TestClock(Instant.parse("2026-03-01T12:00:00Z"));
  @TempDir Path folder;

  @AfterEach
  void stop() {
    server.close();
  }

  private OnErrorCommand hook() {
    String toml =
        """
        on_error = 'webhook:phone'
        [defaults]
        script = 'f.sieve'
        imap = { host = '127.0.0.1', security = 'none', password = 'x' }
        [accounts.bare]
        address = 'bare@example.org'
        [accounts.home]
        address = 'home@example.org'
        webhooks.phone = { kind = 'json', url = '%1$s/home', max_per_hour = 3 }
        [accounts.work]
        address = 'work@example.org'
        webhooks.phone = { kind = 'json', url = '%1$s/work' }
        """
            .formatted(server.url());
    return new OnErrorCommand(
        Configuration.parse(toml, folder),
        Map.of("XDG_STATE_HOME", folder.toString()),
        clock,
        Runnable::run);
  }

  private static Problem problem(String text) {
    return new Problem(Problem.Severity.DEFERRED, text, text);
  }

  private List<String> texts() {
    return server.posts().stream().map(post -> post.json().get("text").getAsString()).toList();
  }

  @Test
  void aProblemGoesToItsAccountsWebhookOrElseToTheFirst() {
    OnErrorCommand hook = hook();
    Stream.of("work", "bare").forEach(name -> hook.forAccount(name).tell(problem("down")));
    hook.tell(problem("disk full"));

    assertThat(server.posts())
        .map(
            post ->
                post.line().replaceAll(".*path/| .*", "")
                    + ":"
                    + post.json().get("account").getAsString())
        .containsExactly("work:work", "home:bare", "home:");
  }

  @ParameterizedTest
  @ValueSource(ints = {404, 503, 504})
  void aProblemIsPostedInEachRunUntilItHasArrived(int failure) {
    for (int code : List.of(failure, 200, 200)) {
      server.answer(code);
      ProblemTracker.ofState(hook(), clock, List.of()).alert(problem("disk full"));
    }
    assertThat(texts()).containsExactly("disk full", "disk full");
  }

  @Test
  void aPauseAndTheHourlyLimitAreKept() {
    OnErrorCommand hook = hook();
    server.answer(429, "Retry-After: 60", "");
    assertThat(hook.tell(problem("a"))).isFalse();
    server.answer(200);
    assertThat(hook.tell(problem("early"))).isFalse();

    clock.advance(Duration.ofMinutes(1));
    assertThat(Stream.of("b", "c", "too many").map(text -> hook.tell(problem(text))))
        .containsExactly(true, true, false);
    clock.advance(Duration.ofHours(1));
    hook.tell(problem("d"));

    assertThat(texts()).containsExactly("a", "b", "c", "d");
  }
}
