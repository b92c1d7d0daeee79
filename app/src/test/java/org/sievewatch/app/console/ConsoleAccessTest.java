package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetup;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;

/** The console over plain HTTP, for an account whose mail server hangs up at once. */
class ConsoleAccessTest {
  @TempDir Path home;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final AtomicInteger connections = new AtomicInteger();
  private ServerSocket deadServer;
  private ProcessContext process;
  private WebConsole console;
  private Path script;
  private String cookie;
  private String origin;

  @BeforeEach
  void start() throws Exception {
    deadServer = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
    new Thread(
            () -> {
              try {
                while (true) {
                  Socket caller = deadServer.accept();
                  connections.incrementAndGet();
                  caller.close();
                }
              } catch (IOException closed) {
                // The test is over.
              }
            })
        .start();
    script = Files.writeString(home.resolve("filter.sieve"), "keep;\r\n");
    Files.writeString(
        home.resolve("config.toml"),
        """
        state = "state.db"
        [accounts.home]
        address = "me@example.org"
        script = "filter.sieve"
        imap = { host = "127.0.0.1", port = %s, security = "none", password = "secret" }
        """
            .formatted(deadServer.getLocalPort()));
    process = ProcessContext.of(Map.of("HOME", home.toString()), Clock.systemUTC());
    console =
        WebConsole.onLoopback(
            home.resolve("config.toml"), Optional.empty(), 0, process, Optional.empty());
    origin = "http://" + console.link().getAuthority();
    String given =
        send(HttpRequest.newBuilder(console.link()))
            .headers()
            .firstValue("Set-Cookie")
            .orElseThrow();
    assertThat(given).contains("HttpOnly", "SameSite=Strict");
    cookie = given.split(";")[0];
  }

  @AfterEach
  void stop() throws IOException {
    console.close();
    deadServer.close();
  }

  private HttpResponse<String> send(HttpRequest.Builder request) throws Exception {
    HttpResponse<String> reply = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    assertThat(reply.headers().firstValue("Content-Security-Policy").orElseThrow())
        .contains("frame-ancestors 'none'")
        .doesNotContain("unsafe");
    return reply;
  }

  private HttpResponse<String> get(String path) throws Exception {
    return send(HttpRequest.newBuilder(URI.create(origin + path)).header("Cookie", cookie));
  }

  private HttpResponse<String> post(String path, String text, String... headers) throws Exception {
    return send(
        HttpRequest.newBuilder(URI.create(origin + path))
            .headers("Content-Type", "application/x-www-form-urlencoded", "HX-Request", "true")
            .headers(headers)
            .POST(HttpRequest.BodyPublishers.ofString("text=" + URLEncoder.encode(text, UTF_8))));
  }

  private String savePath() throws Exception {
    return "/editor?version="
        + Pattern.compile("version=(\\w+)")
            .matcher(get("/editor").body())
            .results()
            .findFirst()
            .orElseThrow()
            .group(1);
  }

  @Test
  void onlyItsOwnPageWithTheCookieChangesAnything() throws Exception {
    String path = savePath();
    assertThat(post(path, "stop;\n", "Origin", origin).statusCode()).isEqualTo(401);
    assertThat(post(path, "stop;\n", "Origin", origin, "Cookie", cookie + "x").statusCode())
        .isEqualTo(401);
    assertThat(post(path, "stop;\n", "Cookie", cookie).statusCode()).isEqualTo(403);
    assertThat(
            post(path, "stop;\n", "Cookie", cookie, "Origin", "http://elsewhere.example")
                .statusCode())
        .isEqualTo(403);
    assertThat(post(path, "stop;\n", "Cookie", cookie, "Origin", "null").statusCode())
        .isEqualTo(403);
    assertThat(script).hasContent("keep;");
    assertThat(post(path, "stop;\n", "Cookie", cookie, "Origin", origin).statusCode())
        .isEqualTo(200);
    assertThat(Files.readString(script)).isEqualTo("stop;\r\n");
  }

  @Test
  void aWrongKeyOrAnotherHostNameGetsNoCookie() throws Exception {
    assertThat(get("/login?key=wrong").headers().firstValue("Set-Cookie")).isEmpty();
    try (Socket socket = new Socket("127.0.0.1", console.link().getPort())) {
      socket
          .getOutputStream()
          .write(
              ("GET /login?"
                      + console.link().getQuery()
                      + " HTTP/1.0\r\nHost: elsewhere.example\r\n\r\n")
                  .getBytes(UTF_8));
      assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
          .contains(" 403 ")
          .doesNotContain("Set-Cookie");
    }
  }

  @Test
  void whatJettyRefusesHasThePolicyToo() throws Exception {
    for (String path : List.of("/a%2F..%2Fb", "/?q=" + "a".repeat(20_000))) {
      HttpResponse<String> reply = get(path);
      assertThat(reply.statusCode()).isIn(400, 414);
      assertThat(reply.body()).startsWith("The console cannot answer");
    }
    assertThat(get("/nowhere").statusCode()).isEqualTo(404);
    assertThat(get("/nowhere").body()).contains("no page at this address", "<nav");
  }

  @Test
  void everyPageOpensWithNoServerAndCreatesNoState() throws Exception {
    for (String page :
        List.of(
            "/",
            "/rules",
            "/rule",
            "/holiday",
            "/editor",
            "/history",
            "/inbox",
            "/lists",
            "/suggestions",
            "/setup")) {
      assertThat(get(page).statusCode()).as(page).isEqualTo(200);
    }
    assertThat(connections).hasValue(0);
    assertThat(home.resolve("state.db")).doesNotExist();
  }

  @Test
  void aDeadServerIsNamedAndNotTriedAtEveryKeyPress() throws Exception {
    for (int press = 0; press < 3; press++) {
      HttpResponse<String> reply =
          post("/editor/preview", "stop;", "Cookie", cookie, "Origin", origin);
      assertThat(reply.statusCode()).isEqualTo(422);
      assertThat(reply.body()).contains("127.0.0.1");
    }
    assertThat(connections).hasValue(1);
  }

  @Test
  void badInputIsNamedAndChangesNothing() throws Exception {
    assertThat(get("/history?run=%3Cb%3E").body()).contains("&lt;b&gt;", "is not a whole number");
    assertThat(get("/message?entry=7").body()).contains("no such entry");
    assertThat(get("/editor?script=..%2Fconfig.toml").body()).doesNotContain("secret");
    assertThat(post("/undo", "", "Cookie", cookie, "Origin", origin).body())
        .contains("Nothing to undo");
    assertThat(
            post(
                    savePath(),
                    "a".repeat(ScriptStore.LARGEST_SCRIPT + 1),
                    "Cookie",
                    cookie,
                    "Origin",
                    origin)
                .body())
        .contains("4 MiB");
    assertThat(script).hasContent("keep;");
    Files.writeString(script, "# Grüße\n", ISO_8859_1);
    assertThat(get("/editor").body()).contains("is not UTF-8");
  }

  @Test
  void aDaemonLeavesItsLinkForAsLongAsItServes() throws Exception {
    int port = console.link().getPort();
    Files.writeString(
        home.resolve("config.toml"),
        "[listen]\nconsole = \"127.0.0.1:" + port + "\"\n",
        StandardOpenOption.APPEND);
    Settings settings = Configuration.read(home.resolve("config.toml"), Places.of(process.env()));
    assertThatThrownBy(
            () ->
                WebConsole.onLoopback(
                    settings.file(), Optional.empty(), port, process, Optional.empty()))
        .hasMessageContaining("cannot listen on 127.0.0.1:" + port);
    console.close();
    console =
        WebConsole.forDaemon(
            settings.listen().console().orElseThrow(),
            () -> {
              throw new AssertionError("a console on loopback needs no certificate");
            },
            settings,
            process);
    assertThat(console.link()).hasScheme("http");
    assertThat(ConsoleLink.ofDaemon(settings, process.env())).contains(console.link());
    console.close();
    assertThat(ConsoleLink.ofDaemon(settings, process.env())).isEmpty();
  }

  @Test
  void onlyAScriptThatRunsIsSaidToCount() throws Exception {
    Files.writeString(home.resolve("spare.sieve"), "keep;");
    assertThat(get("/rules?script=filter&saved=yes").body()).contains("counts for new mail");
    assertThat(get("/rules?script=spare&saved=script").body())
        .contains("does not filter new mail")
        .doesNotContain("try-apply");
    Files.writeString(script, "require \"include\"; include \"spare\";");
    assertThat(get("/rules?script=spare&saved=yes").body()).contains("counts for new mail");

    Files.writeString(
        home.resolve("config.toml"), "managesieve = true\n", StandardOpenOption.APPEND);
    Files.writeString(
        Files.createDirectory(home.resolve(".sievewatch")).resolve("filter.sieve.active"), "\n");
    assertThat(get("/").body()).contains("No script is active");
  }

  @Test
  void aVacationInAnIncludedScriptIsNamed() throws Exception {
    Files.writeString(home.resolve("away.sieve"), "require \"vacation\";\nvacation \"Gone\";");
    Files.writeString(script, "require \"include\"; include \"away\";");
    assertThat(get("/holiday").body()).contains("away.sieve already has", "on line 2");
  }

  @Test
  void largeBodiesAreLeftOutOfThePreviewAndAStaleOfferIsRefused() throws Exception {
    GreenMail server = new GreenMail(new ServerSetup(0, "127.0.0.1", "imap").dynamicPort());
    server.start();
    try {
      var user = server.setUser("me@example.org", "me@example.org", "secret");
      for (int lines : List.of(1, 30_000, 2)) {
        user.deliver(
            GreenMailUtil.newMimeMessage(
                "Subject: " + lines + "\r\n\r\n" + ("word ".repeat(10) + "\r\n").repeat(lines)));
      }
      Path config = home.resolve("config.toml");
      Files.writeString(
          config,
          Files.readString(config)
              .replace("= " + deadServer.getLocalPort(), "= " + server.getImap().getPort()));
      String[] own = {"Cookie", cookie, "Origin", origin};
      for (int edit = 0; edit < 2; edit++) {
        assertThat(
                post(
                        "/editor/preview",
                        "require \"body\"; if body :contains \"word\" { discard; }",
                        own)
                    .body())
            .contains("id=\"tried\">2<", "id=\"taken\">2<", "Left out: 1.");
      }
      assertThat(post("/editor/preview", "stop;", own).body())
          .contains("id=\"tried\">3<")
          .doesNotContain("Left out");

      String offered = "require \"imap4flags\"; addflag \"seen-to\";";
      Files.writeString(script, offered);
      String page = post("/apply/try", "", own).body();
      Matcher job = Pattern.compile("/job\\?[^\"]+").matcher(page);
      if (job.find()) {
        String progress = job.group().replace("&amp;", "&");
        page =
            Awaitility.await().until(() -> get(progress).body(), body -> body.contains("digest="));
      }
      String apply =
          "/apply?"
              + Pattern.compile("digest=\\w+")
                  .matcher(page)
                  .results()
                  .findFirst()
                  .orElseThrow()
                  .group();
      Files.writeString(script, "discard;");
      assertThat(post(apply, "", own).body()).contains("nothing was applied");
      Files.writeString(script, offered);
      assertThat(post(apply, "", own).statusCode()).isEqualTo(200);
    } finally {
      console.close();
      server.stop();
    }
  }
}
