package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.console.ConsoleBrowser.eventually;

import com.icegreen.greenmail.util.GreenMailUtil;
import com.sun.net.httpserver.HttpServer;
import jakarta.mail.Folder;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Store;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.app.demo.ConsoleDemo;
import org.sievewatch.app.testing.Cli;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Places;

/** Goes through every page as a user would, and then looks at the server. */
@Tag("long")
class ConsoleBrowserTest {
  @TempDir static Path home;
  private static ProcessContext process;
  private static ConsoleDemo demo;
  private static WebConsole console;
  private static ConsoleBrowser browser;
  private static Account account;
  private static String original;

  @BeforeAll
  static void start() throws Exception {
    process = ProcessContext.of(Map.of("HOME", home.toString()), Clock.systemUTC());
    browser = new ConsoleBrowser();
    demo = new ConsoleDemo(process);
    account = Configuration.read(demo.config(), Places.of(process.env())).accounts().get(0);
    original = script();
    console =
        WebConsole.onLoopback(
            demo.config(), Optional.empty(), 0, process, Optional.of(demo::deliver));
  }

  @AfterAll
  static void stop() {
    Stream.ofNullable(browser).forEach(ConsoleBrowser::close);
    Stream.ofNullable(console).forEach(WebConsole::close);
    Stream.ofNullable(demo).forEach(ConsoleDemo::close);
  }

  @BeforeEach
  void signIn() throws IOException {
    Files.writeString(account.script(), original);
    browser.signIn(console.link());
  }

  @AfterEach
  void noScriptHasFailed() {
    assertThat(browser.errors()).isEmpty();
  }

  private static String script() throws IOException {
    return Files.readString(account.script());
  }

  private static Store login() throws MessagingException {
    Store store = Session.getInstance(new Properties()).getStore("imap");
    store.connect("127.0.0.1", account.imap().port(), account.address(), "demo");
    return store;
  }

  private static int count(String name) throws MessagingException {
    try (Store store = login()) {
      Folder folder = store.getFolder(name);
      return folder.exists() ? folder.getMessageCount() : 0;
    }
  }

  private static void deliver(String from, String subject) throws MessagingException {
    try (Store store = login()) {
      store
          .getFolder("INBOX")
          .appendMessages(
              new Message[] {
                GreenMailUtil.newMimeMessage(
                    "From: " + from + "\r\nSubject: " + subject + "\r\n\r\nText\r\n")
              });
    }
  }

  @Test
  void theOverviewFollowsNewMail() throws Exception {
    browser.sees("main", "Filtering new mail", "Lists.Dev", "Wakes");
    browser.look("overview");
    String before = browser.text("h2");
    browser.click("#deliver");
    browser.sees("#notice", "has arrived");
    deliver("friend@example.com", "Overview");
    eventually(() -> assertThat(browser.text("h2")).isNotEqualTo(before));
    // The next test must not meet mail that the daemon has yet to file.
    awaitFiltered("Overview");
  }

  private static void awaitFiltered(String word) {
    eventually(
        () -> {
          browser.open("/history?words=" + word);
          assertThat(browser.text("#entries")).contains(word);
        });
  }

  @Test
  void nothingChangesFromAnotherOriginOrWithoutTheCookie() throws Exception {
    browser.follow("Rules");
    String delete = browser.find("[aria-label='Delete Bills']").getDomAttribute("hx-post");
    byte[] page =
        ("<form method=post action='"
                + console.link().resolve(delete)
                + "'><button>Go</button></form>")
            .getBytes(UTF_8);
    // A browser does send the cookie from another port of the same host.
    HttpServer other = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    other.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.getResponseHeaders().set("Content-Type", "text/html");
            exchange.sendResponseHeaders(200, page.length);
            exchange.getResponseBody().write(page);
          }
        });
    other.start();
    try {
      browser.open("http://127.0.0.1:" + other.getAddress().getPort() + "/");
      browser.click("button");
      browser.sees("body", "came from another site");
    } finally {
      other.stop(0);
    }
    browser.open("/rules");
    browser.driver.manage().deleteAllCookies();
    browser.click("[role=switch][aria-label=Bills]");
    browser.sees("#notice", "not signed in");
    assertThat(script()).isEqualTo(original);
  }

  @Test
  void aRuleIsPreviewedSavedAppliedAndUndone() throws Exception {
    browser.follow("Rules");
    browser.follow("New rule");
    browser.sees("#preview", "Fill in");
    browser.type("[name=name]", "Shop offers");
    browser.type("[name=value]", "trailshop.example");
    browser.type("[name=argument]", "Offers");
    browser.click("[data-add=action]");
    browser.sees("#preview", "Offers (new folder)", "Trail Shop");
    browser.find("#folders option[value='Lists/Dev']");
    int taken = Integer.parseInt(browser.text("#taken"));
    assertThat(browser.text("#changed")).isEqualTo("" + taken);
    browser.look("rule");
    assertThat(count("Offers")).isZero();
    browser.click("#save");
    browser.sees(".rules", "Shop offers");
    assertThat(script())
        .startsWith(original)
        .endsWith("  addflag \"\\\\Seen\";\n  fileinto \"Offers\";\n  stop;\n}\n");
    browser.click("#try-apply");
    browser.find("#apply");
    browser.look("rules");
    browser.click("#apply");
    browser.find("#undo-run");
    assertThat(count("Offers")).isEqualTo(taken).isPositive();
    browser.sees(".rules li:last-child .tally", taken + " in 30 days");
    browser.click("#undo-run");
    browser.sees("#job", "put back");
    assertThat(count("Offers")).isZero();
  }

  @Test
  void rulesAreSwitchedMovedEditedAndDeleted() throws Exception {
    browser.follow("Rules");
    assertThat(browser.text(".rules")).contains("in 30 days").doesNotContain("None in");
    browser.click("[role=switch][aria-label=Bills]");
    browser.click("[role=switch][aria-label=Bills][aria-checked=false]");
    browser.find("[role=switch][aria-label=Bills][aria-checked=true]");
    assertThat(script()).isEqualTo(original);
    browser.click("[aria-label='Move Bills up']");
    browser.sees(".rules li:nth-child(2)", "Bills", "Last: ");
    browser.click("[aria-label='Edit Bills']");
    browser.type("[name=argument]", "Bills \"2\"");
    browser.click("#save");
    browser.sees(".rules", "Move to Bills \"2\"");
    browser.click("[aria-label='Delete Bills']");
    browser.driver.switchTo().alert().accept();
    eventually(() -> assertThat(script()).doesNotContain("Bills"));
    eventually(() -> assertThat(browser.text(".rules")).doesNotContain("Bills"));
    browser.follow("Holiday reply");
    browser.type("[name=reply]", "I am away.\nBack soon.");
    browser.sees("#preview", "friend@example.com");
    browser.look("holiday");
    browser.click("#save");
    browser.sees(".rules li", "Holiday reply", "Answers from");
    assertThat(script()).contains("vacation :days 7 \"I am away.\nBack soon.\";");
  }

  @Test
  void theEditorSavesNoErrorAndLosesNoChange() throws Exception {
    browser.follow("Editor");
    browser.sees("#changed", "0");
    browser.click(".CodeMirror-code");
    var keys = browser.driver.switchTo().activeElement();
    keys.sendKeys(Keys.chord(Keys.CONTROL, Keys.END), "disc");
    browser.sees(".CodeMirror-hints", "discard");
    keys.sendKeys(Keys.ENTER);
    browser.find(".CodeMirror-lint-marker-error");
    browser.click("#save");
    browser.sees("#notice", "Not saved");
    assertThat(script()).isEqualTo(original);
    keys.sendKeys(";");
    browser.sees("#preview", "Trash");
    browser.look("editor");
    Files.writeString(account.script(), original + "# from elsewhere\n");
    browser.click("#save");
    browser.sees("#notice", "-# from elsewhere", "+discard;");
    browser.look("conflict");
    browser.click("#overwrite");
    browser.sees("#job", "Saved");
    assertThat(script()).isEqualTo(original + "discard;");
    browser.follow("Compare");
    browser.sees(".changes", "+# from elsewhere");
    browser.look("version");
    browser.click("#restore");
    browser.sees("#job", "Saved");
    assertThat(script()).isEqualTo(original + "# from elsewhere\n");
  }

  @Test
  void aMissingIncludeIsCreated() throws Exception {
    Files.writeString(account.script(), "require \"include\"; include \"extra\";");
    browser.follow("Editor");
    browser.follow("+ Create extra");
    browser.find("#tried");
    browser.look("include");
    browser.click("#save");
    browser.sees("#job", "counts for new mail");
    assertThat(Files.deleteIfExists(account.script().resolveSibling("extra.sieve"))).isTrue();
  }

  @Test
  void theHistoryExplainsAndUndoes() throws Exception {
    browser.follow("History");
    browser.follow("Older");
    browser.find(".messages");
    browser.look("history");
    browser.open("/history?words=invoice");
    int bills = count("Bills");
    browser.click(".messages li:nth-child(1) input");
    browser.click(".messages li:nth-child(2) input");
    browser.click("#undo-selected");
    browser.sees("#job", "2 messages put back");
    assertThat(count("Bills")).isEqualTo(bills - 2);

    browser.open("/history?folder=Lists/Dev");
    browser.click(".messages a");
    browser.sees("#entries", "fileinto \"Lists/Dev\"");
    browser.click("[name=rule] option:nth-child(3)");
    browser.click("#explain");
    browser.sees("#why", "stops before it");
    browser.look("message");
    int dev = count("Lists.Dev");
    browser.click(".undo");
    browser.sees("#entries", "since undone");
    assertThat(count("Lists.Dev")).isEqualTo(dev - 1);
    browser.click("#like");
    assertThat(browser.find("[name=value]").getDomProperty("value"))
        .isEqualTo("<dev.lists.example>");
  }

  @Test
  void aSenderIsBlockedFromTheInboxAndTheirTextStaysText() throws Exception {
    String subject = "<img src=x onerror=alert(1)><b id=sent>Hi</b>";
    deliver("\"<i id=sent>\" <pest@pest.example>", subject);
    awaitFiltered("pest");
    browser.sees(".messages", subject);
    browser.follow("Inbox");
    browser.sees(".inbox li", subject);
    browser.look("inbox");
    browser.follow("Block this sender");
    browser.sees("#preview", subject, "Trash");
    assertThat(browser.driver.findElements(org.openqa.selenium.By.id("sent"))).isEmpty();
    browser.click("#save");
    browser.sees(".rules li", "Block pest@pest.example");
    int trash = count("Trash");
    deliver("pest@pest.example", "Again");
    eventually(() -> assertThat(count("Trash")).isEqualTo(trash + 1));
  }

  @Test
  void whatAnErrorLeftInPlaceIsRetried() throws Exception {
    String rule =
        "require [\"fileinto\", \"ihave\"]; if header :is \"subject\" \"Trouble\" { %s; }";
    Files.writeString(account.script(), rule.formatted("error \"not yet\""));
    deliver("a@example.com", "Trouble");
    browser.sees("main", "stayed in place after an error", "not yet");
    browser.look("trouble");
    Files.writeString(account.script(), rule.formatted("fileinto \"Retried\""));
    browser.click(".retry");
    browser.sees("#job", "1 message changed");
    assertThat(count("Retried")).isEqualTo(1);
  }

  @Test
  void aListIsEdited() throws Exception {
    browser.follow("Lists");
    browser.type("[name=add]", "no address" + Keys.ENTER);
    browser.sees("#notice", "is not an address");
    assertThat(browser.find("[name=add]").getDomProperty("value")).isEqualTo("no address");
    browser.type("[name=add]", "@junk.example" + Keys.ENTER);
    browser.sees(".items", "@junk.example");
    browser.look("lists");
    assertThat(account.lists().get("blocked")).content().contains("@junk.example");
    browser.click("[aria-label='Remove @junk.example']");
    browser.sees("h2", "1 address");
    assertThat(account.lists().get("blocked")).content().doesNotContain("@junk.example");
  }

  @Test
  void rulesComeFromSuggestionsAndFromAFile() throws Exception {
    browser.follow("Suggestions");
    browser.click("#suggest");
    browser.click(".adopt");
    browser.sees("#suggestions", "Added");
    browser.look("suggested");
    assertThat(script()).contains("fileinto \"Parcels\"");
    Path file =
        Files.writeString(
            home.resolve("msgFilterRules.dat"),
            """
        version="9"
        name="<b>Friend</b>"
        enabled="yes"
        type="17"
        action="Mark flagged"
        condition="AND (subject,contains,Lunch)"
        """);
    browser.find("[name=file]").sendKeys(file.toString());
    browser.click("#upload");
    browser.sees("#preview", "Lunch on Friday?");
    browser.look("suggestions");
    browser.click("#save");
    browser.sees(".rules", "<b>Friend</b>");
  }

  @Test
  void withNoConfigurationItSetsUpTwoAccounts() throws Exception {
    Path config = home.resolve("fresh/config.toml");
    try (WebConsole fresh =
        WebConsole.onLoopback(config, Optional.empty(), 0, process, Optional.empty())) {
      browser.signIn(fresh.link());
      browser.sees("h1", "Welcome");
      browser.look("setup");
      setUp("127.0.0.1");
      assertThat(config).content().contains("password_file").doesNotContain("demo");
      browser.follow("Overview");
      browser.sees("main", "nothing is filtering", "No mail has been filtered");
      browser.look("empty");
      Files.writeString(config.resolveSibling("home.password"), "wrong");
      Cli.run(process.env(), process.clock(), "", "run", "--once", "--config", config);
      browser.click(".doctor");
      browser.sees("#job", "what to fix");
      browser.look("stuck");
      browser.follow("Add an account");
      browser.type("[name=name]", "work");
      setUp("localhost");
      assertThat(config).content().contains("[accounts.work]");
      browser.sees("h1", "work.sieve");
    }
  }

  private static void setUp(String host) {
    browser.type("[name=address]", account.address());
    browser.click("summary");
    browser.type("[name=host]", host);
    browser.type("[name=port]", "" + account.imap().port());
    browser.click("option[value=none]");
    browser.click("#start");
    browser.type("[name=answer][type=password]", "wrong" + Keys.ENTER);
    browser.find("form[hx-post$='number=2']");
    browser.type("[name=answer][type=password]", "demo" + Keys.ENTER);
    eventually(
        () -> {
          browser
              .driver
              .findElements(org.openqa.selenium.By.cssSelector("button[value=no]"))
              .forEach(org.openqa.selenium.WebElement::click);
          assertThat(browser.text("main")).contains("The account is set up");
        });
    assertThat(Integer.parseInt(browser.text("#tried"))).isPositive();
  }
}
