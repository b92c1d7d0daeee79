package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.console.ConsoleClient.find;

import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetup;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.testing.OAuthServer;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

/** What the console does to scripts and to mail, over plain HTTP. */
@Tag("long")
class ConsoleRulesTest {
  private static final String ME = "me@example.org";
  private static final String FORM = "<form class=\"columns[^>]*hx-post=\"([^\"]+)";

  @TempDir Path home;
  private final GreenMail server =
      new GreenMail(new ServerSetup(0, "127.0.0.1", "imap").dynamicPort());
  private GreenMailUser user;
  private WebConsole console;
  private ConsoleClient client;
  private Path config;
  private Path script;

  @BeforeEach
  void start() throws Exception {
    server.start();
    user = server.setUser(ME, ME, "secret");
    script = Files.writeString(home.resolve("filter.sieve"), "");
    Files.createDirectory(home.resolve("site"));
    Files.writeString(home.resolve("password"), "secret");
    config =
        Files.writeString(
            home.resolve("config.toml"),
            """
        state = "state.db"
        [accounts.home]
        address = "me@example.org"
        script = "filter.sieve"
        global_scripts = "site"
        first_run = "all"
        imap = { host = "127.0.0.1", port = %1$s, security = "none", password_file = "password" }
        smtp = { host = "127.0.0.1", port = %1$s, security = "none" }
        """
                .formatted(server.getImap().getPort()));
    console =
        WebConsole.onLoopback(
            config,
            Optional.empty(),
            0,
            ProcessContext.of(env(), Clock.systemUTC()),
            Optional.empty());
    client = new ConsoleClient(console.link());
  }

  @AfterEach
  void stop() {
    console.close();
    server.stop();
  }

  private Map<String, String> env() {
    return Map.of("HOME", home.toString());
  }

  private void runOnce() {
    Cli.run(env(), Clock.systemUTC(), "", "run", "--once", "--config", config);
  }

  private void deliver(String from, String more) {
    user.deliver(
        GreenMailUtil.newMimeMessage(
            "Return-Path: <%1$s>\r\nFrom: %1$s\r\nTo: %2$s\r\n%3$s\r\n\r\nText\r\n"
                .formatted(from, ME, more)));
  }

  private int count(String name) {
    var folder = server.getManagers().getImapHostManager().getFolder(user, name);
    return folder == null ? 0 : folder.getMessageCount();
  }

  private static String button(String page, String id) {
    return find(page, "id=\"" + id + "\"[^>]*hx-(?:post|get)=\"([^\"]+)");
  }

  @Test
  void applyTouchesOnlyWhatTheSavedRuleTakes() throws Exception {
    Files.writeString(
        script,
        """
        require "fileinto";
        if address :is "From" "boss@example.com" { stop; }
        if header :is "Subject" "Bill" { fileinto "Bills"; }
        """);
    deliver("shop@example.com", "Subject: Offer");
    deliver("boss@example.com", "Subject: Offer");
    deliver("shop@example.com", "Subject: Bill");
    String saved =
        client.post(
            find(client.get("/rule"), FORM),
            "position",
            "last",
            "part",
            "SUBJECT",
            "header",
            "",
            "comparison",
            "IS",
            "value",
            "Offer",
            "verb",
            "MOVE",
            "argument",
            "Offers");
    String offer = client.post(button(saved, "try-apply"));
    assertThat(offer).contains("This rule would change 1 message");
    assertThat(client.post(button(offer, "apply"))).contains("1 message changed");
    assertThat(count("Offers")).isEqualTo(1);
    assertThat(count("INBOX")).isEqualTo(2);
    assertThat(client.get("/history")).doesNotContain("boss@", ">Bill<");

    Files.writeString(script, "discard;\n" + Files.readString(script));
    assertThat(client.post(button(saved, "try-apply"))).contains("has changed since the rule");
  }

  @Test
  void aHolidayReplyIsPreviewedAndKeptApartFromAnotherVacation() throws Exception {
    Files.writeString(script, "require \"vacation\";\nif false # true\n{ vacation \"Gone\"; }\n");
    deliver("friend@example.com", "Subject: Lunch");
    deliver("list@example.com", "Subject: Digest\r\nList-Id: <list.example.com>");
    String form = find(client.get("/holiday"), FORM);
    String[] fields = {"first", "2099-07-01", "last", "2099-07-09", "reply", "Away", "days", "7"};
    assertThat(client.post(form.replace("?", "/preview?"), fields))
        .contains("id=\"taken\">1<", "Lunch")
        .doesNotContain("Digest");
    String rules = client.post(form, fields);
    assertThat(rules).contains("Saved").doesNotContain("try-apply");
    String on = "\"(/rule/on[^\"]+)";
    assertThat(client.post(find(rules, on))).contains("has a holiday reply on line");
    assertThat(client.post("/import/add", "sieve", "require \"vacation\"; vacation \"Too\";"))
        .contains("has a holiday reply on line");

    rules = client.post(find(rules, "\"(/rule/off[^\"]+)"));
    rules = client.post(find(rules, "\"(/rule/on[^\"]+index=1)"));
    assertThat(client.post(find(rules, on))).contains("already has a `vacation`");
  }

  @Test
  void globalAndMissingIncludesAreEdited() throws Exception {
    Files.writeString(
        script, "require \"include\"; include :global \"filter\"; include \"my: lists\";");
    deliver("shop@example.com", "Subject: Offer");
    String create = "href=\"([^\"]+)\"[^>]*>\\+ Create ";
    client.post(
        find(client.get(find(client.get("/editor"), create + "my: lists<")), FORM),
        "text",
        "# Mine");
    String form = find(client.get(find(client.get("/editor"), create + "filter ")), FORM);
    assertThat(client.post(form.replace("?", "/preview?"), "text", "discard;"))
        .contains("id=\"changed\">1<");
    assertThat(client.post(form, "text", "discard;"))
        .contains("counts for new mail", "filter (global)")
        .doesNotContain("+ Create");
    assertThat(home.resolve("site/filter.sieve")).hasContent("discard;");
    assertThat(script).content().startsWith("require");
  }

  @Test
  void blockingFromTheHistoryReadsTheRealAddress() throws Exception {
    deliver("=?utf-8?q?=3Cboss=40work.example=3E_=28?= <spam@evil.example>", "Subject: Hi");
    runOnce();
    String message = client.get(find(client.get("/history"), "\"(/message\\?[^\"]+)"));
    assertThat(client.part(button(message, "block")))
        .contains("value=\"spam@evil.example\"")
        .doesNotContain("boss");
  }

  @Test
  void aRuleOfAnIncludedScriptIsExplained() throws Exception {
    Files.writeString(script, "require \"include\";\ninclude \"mine\";\n");
    Files.writeString(
        home.resolve("mine.sieve"),
        "# rule:[Bills]\nif header :is \"Subject\" \"Bill\" { discard; }\n");
    deliver("shop@example.com", "Subject: Offer");
    runOnce();
    String message = client.get(find(client.get("/history"), "\"(/message\\?[^\"]+)"));
    assertThat(message).containsOnlyOnce("<option");
    assertThat(
            client.part(
                find(message, "\"(/message/why[^\"]+)")
                    + "&rule="
                    + URLEncoder.encode(find(message, "value=\"([^\"]+)\">Bills<"), UTF_8)))
        .contains("its test is false", "Offer");
    assertThat(client.get("/rules")).doesNotContain("None in 30 days");
  }

  @Test
  void rulesAndTheirChangesAreShownInPlainWords() throws Exception {
    String old =
        """
        require ["extlists", "vnd.proton.expire"];
        if allof (not address :list "From" ":addrbook:known", size :over 5K) { expire "day" "1"; }
        """;
    Files.writeString(script, old);
    assertThat(client.get("/rules"))
        .contains("Sender is not on the list “known” and Size is over 5 kB", "after 1 day<");
    String editor = client.post(find(client.get("/editor"), FORM), "text", "keep;");
    assertThat(client.get(find(editor, "\"(/version[^\"]+)")))
        .contains("-keep;")
        .doesNotContain("class=\"gap\"");
  }

  @Test
  void theOverviewGivesTheFix() throws Exception {
    Files.writeString(home.resolve("password"), "wrong");
    runOnce();
    String page = client.get("/");
    assertThat(page).contains("Stuck.", "Put the right password into " + home.resolve("password"));
    assertThat(client.post(find(page, "\"(/doctor[^\"]+)")))
        .contains("what to fix", "refused the login");
    Files.writeString(script, "if");
    assertThat(client.get("/")).contains("does not compile");
  }

  @ParameterizedTest
  @ValueSource(strings = {"BROWSER", "PASTE", "DEVICE"})
  void setUpSignsInWithOauth2(String way) throws Exception {
    try (ScriptedImap imap = new ScriptedImap();
        OAuthServer provider = new OAuthServer(ME)) {
      Files.writeString(
          config,
          "[defaults.oauth2]\nauthorize_url = '%1$s/authorize'\ntoken_url = '%1$s/token'\ndevice_url = '%1$s/device'\n"
              .formatted(provider.url()),
          StandardOpenOption.APPEND);
      imap.secret("access-1");
      client.post(
          "/setup",
          "name",
          "work",
          "address",
          ME,
          "host",
          "localhost",
          "port",
          "" + imap.port(),
          "security",
          "none",
          "client_id",
          "app",
          "way",
          way);
      if (!way.equals("DEVICE")) {
        String step =
            client.poll(
                "/setup/step",
                page -> page.contains(way.equals("PASTE") ? "Paste it here" : "/authorize"));
        String end = OAuthServer.consent(URI.create(find(step, "href=\"([^\"]+)")));
        if (way.equals("PASTE")) {
          client.post(find(step, "hx-post=\"([^\"]+)"), "answer", end);
        } else {
          assertThat(OAuthServer.visit(end)).isEqualTo(200);
        }
      }
      assertThat(client.poll("/setup/step", page -> !page.contains("Waiting")))
          .contains("The account is set up");
      assertThat(config).content().contains("[accounts.work]", "oauth2");
      assertThat(client.post("/editor/preview?account=work", "text", "stop;"))
          .contains("id=\"tried\"");
    }
  }
}
