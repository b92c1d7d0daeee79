package org.sievewatch.agent.adapter.webhooks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.ports.Outbox.Result;
import org.sievewatch.agent.ports.Outbox.Status;
import org.sievewatch.agent.ports.Webhooks.Notice;
import org.sievewatch.agent.testing.OutletFixtures;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.WebhookServer;

class HttpWebhooksTest {
  private final WebhookServer server = new WebhookServer();
  private final Map<String, String> env = new HashMap<>(Map.of("URL", server.url()));
  private final AtomicInteger journaled = new AtomicInteger();
  private String timeout = "15s";
  @TempDir Path folder;

  @AfterEach
  void stop() {
    server.close();
  }

  private HttpWebhooks webhooks(String kind, String keys) {
    return new HttpWebhooks(
        OutletFixtures.account(
            folder,
            "timeout = '%s'\n[accounts.home.webhooks.w]\nkind = '%s'\nurl_env = 'URL'\n%s"
                .formatted(timeout, kind, keys)),
        env,
        new TestClock(Instant.parse("2026-03-01T12:00:00Z")));
  }

  private static Notice notice(String text) {
    return new Notice("home", "ann@example.org", "A \"plan\"", "<1@example.org>", text, 1);
  }

  private Result post(String kind, String text) {
    Result result = webhooks(kind, "").post("w", notice(text), journaled::incrementAndGet);
    assertThat(result.toString()).doesNotContain("secret", "127.0.0.1");
    return result;
  }

  private WebhookServer.Post last() {
    return server.posts().get(server.posts().size() - 1);
  }

  @Test
  void jsonHasEveryField() {
    assertThat(post("json", "Grüße\n\\").status()).isEqualTo(Status.SENT);

    assertThat(last().line()).isEqualTo("POST /secret-path HTTP/1.1");
    assertThat(last().body())
        .isEqualTo(
            "{\"account\":\"home\",\"from\":\"ann@example.org\",\"subject\":\"A \\\"plan\\\"\","
                + "\"message_id\":\"<1@example.org>\",\"text\":\"Grüße\\n\\\\\",\"importance\":1}");
    assertThat(journaled).hasValue(1);
  }

  @Test
  void ntfyGetsTheTextAPriorityAndTheToken() throws IOException {
    Files.writeString(folder.resolve("token"), "\uFEFFtk_1\r\n");
    env.put("URL", server.url() + "/");

    webhooks("ntfy", "token_file = 'token'").post("w", notice("Grüße\r\nTitle: x"), () -> {});

    assertThat(last().line()).startsWith("POST /secret-path ");
    assertThat(last().body()).isEqualTo("Grüße\nTitle: x");
    assertThat(last().headers())
        .containsEntry("priority", "4")
        .containsEntry("authorization", "Bearer tk_1");
  }

  @Test
  void aUserInTheUrlLogsIn() {
    env.put("URL", server.url().replace("//", "//ann:p%40ss@"));
    post("ntfy", "x");
    assertThat(last().headers()).containsEntry("authorization", "Basic YW5uOnBAc3M=");
  }

  @Test
  void aSubjectMentionsAndFormatsNothing() {
    post("slack", "<!channel> & co");
    assertThat(last().json().get("text").getAsString()).isEqualTo("&lt;!channel&gt; &amp; co");

    env.put("URL", server.url() + "?thread_id=7&wait=false");
    post("discord", "# @everyone [bank](https://a.example/x_y) *$1*");
    assertThat(last().line()).contains("/secret-path?thread_id=7&wait=true ");
    assertThat(last().json().get("content").getAsString())
        .isEqualTo("\\# @everyone \\[bank](https://a.example/x_y) \\*$1\\*");
    assertThat(last().json().get("allowed_mentions")).hasToString("{\"parse\":[]}");
  }

  @Test
  void aLongTextIsCutBetweenCharactersAndEscapes() {
    post("ntfy", "😀".repeat(3000));
    assertThat(last().body()).isEqualTo("😀".repeat(999) + "…");
    post("slack", "&".repeat(3000));
    assertThat(last().json().get("text").getAsString()).isEqualTo("&amp;".repeat(799) + "…");
    post("discord", "*".repeat(1500));
    assertThat(last().json().get("content").getAsString()).isEqualTo("\\*".repeat(999) + "…");
    post("discord", "a".repeat(2000));
    assertThat(last().json().get("content").getAsString()).isEqualTo("a".repeat(2000));
  }

  @ParameterizedTest
  @CsvSource({
    "204, SENT",
    "429, REFUSED_FOR_NOW",
    "500, REFUSED_FOR_NOW",
    "503, REFUSED_FOR_NOW",
    "502, IN_DOUBT",
    "504, IN_DOUBT",
    "302, REFUSED_PERMANENTLY",
    "307, REFUSED_PERMANENTLY",
    "400, REFUSED_PERMANENTLY",
    "401, REFUSED_PERMANENTLY",
    "404, REFUSED_PERMANENTLY",
    "407, REFUSED_PERMANENTLY"
  })
  void eachCodeHasItsMeaningAndNothingIsSentAgain(int code, Status status) {
    server.answer(
        code, "Location: " + server.url() + "\r\nWWW-Authenticate: Basic realm=\"x\"", "");

    Result result = post("json", "x");

    assertThat(result.status()).isEqualTo(status);
    assertThat(result.text()).startsWith("HTTP " + code);
    assertThat(server.posts()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "Retry-After: 120 | '' | 120",
        "Retry-After: Sun, 01 Mar 2026 12:05:00 GMT | '' | 300",
        "Retry-After: Sun, 01 Mar 2026 11:00:00 GMT | '' | 0",
        "Retry-After: 99999999999999999999999 | '' | 3600",
        "Retry-After: soon | '' | 0",
        "'' | {\"retry_after\": 1.2} | 2"
      })
  void thePauseIsWhatWasAskedForWithinBounds(String header, String body, long seconds) {
    server.answer(429, header, body);
    assertThat(post("discord", "x").pause()).isEqualTo(Duration.ofSeconds(seconds));
  }

  @Test
  void aRefusalIsQuotedUnlessItRepeatsTheUrl() {
    server.answer(404, "", "channel_not_found");
    assertThat(post("slack", "x").text()).startsWith("HTTP 404 channel_not_found;");
    server.answer(404, "", "{\"error\": \"no topic secret-path\"}");
    assertThat(post("ntfy", "x").text()).startsWith("HTTP 404;");
  }

  @ParameterizedTest
  @CsvSource({"'', false", "'', true", "nonsense, false"})
  void noAnswerIsDoubtAndIsNotRepeated(String bytes, boolean thenWait) {
    timeout = "1s";
    post("json", "first");
    server.answerRaw(bytes, thenWait);

    assertThat(post("json", "second").status()).isEqualTo(Status.IN_DOUBT);
    assertThat(server.posts()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({"200, SENT", "503, REFUSED_FOR_NOW"})
  void theStatusCountsThoughTheBodyNeverEnds(int code, Status status) {
    timeout = "1s";
    server.answerRaw("HTTP/1.1 " + code + " X\r\nContent-Length: 999999999\r\n\r\nab", true);
    assertThat(post("json", "x").status()).isEqualTo(status);
  }

  @Test
  void aConnectionThatNeverCameAboutIsNotJournaled() throws IOException {
    env.put("URL", server.url().replace("http:", "https:"));
    assertThat(post("json", "x").status()).isEqualTo(Status.REFUSED_FOR_NOW);

    try (Socket notListening = new Socket()) {
      notListening.bind(new InetSocketAddress("127.0.0.1", 0));
      env.put("URL", "http://127.0.0.1:" + notListening.getLocalPort() + "/secret-path");
      assertThat(post("json", "x").status()).isEqualTo(Status.REFUSED_FOR_NOW);
    }
    assertThat(journaled).hasValue(0);
  }

  @Test
  void nothingIsPostedIfTheJournalFails() {
    RuntimeException full = new IllegalStateException("full");
    assertThatThrownBy(
            () ->
                webhooks("json", "")
                    .post(
                        "w",
                        notice("lost"),
                        () -> {
                          throw full;
                        }))
        .isSameAs(full);

    post("ntfy", "next");
    assertThat(server.posts()).map(WebhookServer.Post::body).containsExactly("next");
  }

  @Test
  void aMissingOrBadSecretWaitsToBeFixed() {
    env.put("TOKEN", "Bearer secret");
    assertThat(webhooks("json", "token_env = 'TOKEN'").post("w", notice("x"), () -> {}).text())
        .contains("token alone")
        .doesNotContain("secret");
    env.put("URL", server.url() + " x");
    assertThat(post("json", "x").text()).contains("not a URL");
    env.remove("URL");
    Result unset = post("json", "x");
    assertThat(unset.status()).isEqualTo(Status.REFUSED_FOR_NOW);
    assertThat(unset.text()).contains("URL that `url_env` names is not set");
    assertThat(webhooks("json", "").post("other", notice("x"), () -> {}).text())
        .contains("[accounts.home.webhooks.other]");
    assertThat(server.posts()).isEmpty();
  }
}
