package org.sievewatch.agent.service.preview;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogType;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.service.preview.PredictedOutcome.Destination;
import org.sievewatch.agent.service.preview.PredictedOutcome.Kind;
import org.sievewatch.agent.testing.Needs;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Program;

/** The page in a real browser, with 20,000 messages. */
@Tag("long")
class PreviewPageTest {
  private static final String HOSTILE =
      "</script><img src=x onerror=\"document.title='owned'\"><!--<script> @@ &amp;";
  private static final String SCRIPT =
      """
      require "fileinto"; # %s
      if header :contains "list-id" "dev" { fileinto "Lists/dev"; }
      if header :contains "subject" "%s" { discard; }
      """
          .formatted(HOSTILE, "x".repeat(300));

  @TempDir static Path folder;
  private static ChromeDriver browser;
  private static Path page;

  @BeforeAll
  static void start() throws IOException {
    Program program =
        Language.compile("filter.sieve", SCRIPT.getBytes(UTF_8), null, null).program();
    List<Place> listRule = List.of(program.rules().get(0));
    PredictedOutcome filed = predicted(Kind.FOLDER, "Lists/dev", listRule);
    PredictedOutcome stays = predicted(Kind.STAY, "INBOX", List.of());
    Preview home = new Preview("home", program, null);
    for (int i = 1; i < 20_000; i++) {
      home.add(
          message(i, "news@example.org", "Grüße number " + i + "."),
          i % 4 == 0 ? stays : filed,
          null);
    }
    home.add(
        message(20_000, HOSTILE, HOSTILE + "w".repeat(300)),
        predicted(Kind.FOLDER, HOSTILE, List.of()),
        null);
    Preview work = new Preview("work", program, program);
    work.add(message(1, "a@example.org", "Changed"), filed, stays);
    work.add(message(2, "a@example.org", "Same"), stays, stays);
    page = folder.resolve("page.html");
    try (Writer out = Files.newBufferedWriter(page)) {
      PreviewPage.write(List.of(home, work), Instant.EPOCH, out);
    }

    ChromeOptions options = new ChromeOptions().setBinary(Needs.program("chromium").toFile());
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-dev-shm-usage",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
    // With the driver named, Selenium downloads none.
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Needs.program("chromedriver").toFile())
                .build(),
            options);
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.quit();
    }
  }

  @BeforeEach
  void open() {
    screen(1280, "light");
    browser.get(page.toUri().toString());
  }

  @AfterEach
  void nothingFailedOrWasLoaded() {
    assertThat(browser.manage().logs().get(LogType.BROWSER).getAll()).isEmpty();
    assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
        .isEqualTo(0L);
  }

  @Test
  void showsTheChartAndEachRulesCountBesideItsLine() {
    assertThat(texts("#chart .label")).containsExactly("Lists/dev", "INBOX (stays)", HOSTILE);
    assertThat(texts("#chart b")).containsExactly("15,000", "4,999", "1");
    assertThat(texts(".line .counts")).containsExactly("", "15,000", "0");
    assertThat(one(".fill").getSize().getWidth())
        .isCloseTo(3 * all(".fill").get(1).getSize().getWidth(), within(4));
  }

  @Test
  void aSendersTextStaysText() {
    assertThat(one(".from").getDomProperty("textContent")).isEqualTo(HOSTILE);
    assertThat(all("img")).isEmpty();
    assertThat(browser.getTitle()).isEqualTo("sievewatch preview");
  }

  @Test
  void filtersByDestinationRuleAndText() {
    all(".bar").get(1).click();
    assertThat(one("#shown").getText()).isEqualTo("4,999 of 20,000");

    one("#clear").click();
    one(".count").click();
    assertThat(one("#shown").getText()).isEqualTo("15,000 of 20,000");

    one("#text").sendKeys("GRUßE 12345.");
    assertThat(texts(".subject")).containsExactly("Grüße number 12345.");

    one("#rule option[value=none]").click();
    assertThat(one("#none").isDisplayed()).isTrue();
  }

  @Test
  void showsMoreRowsAsOneScrolls() {
    assertThat(all("#rows li")).hasSize(100);

    browser.executeScript("scrollTo(0, document.body.scrollHeight)");

    await().until(() -> all("#rows li").size() == 200);
  }

  @Test
  void aComparisonListsOnlyWhatChanges() {
    one("#account option[value='1']").click();

    assertThat(one("h1").getText()).isEqualTo("The edit changes 1 of 2 messages");
    assertThat(texts("#rows :is(.subject, del, .now)"))
        .containsExactly("Changed", "to INBOX", "to Lists/dev");
  }

  @Test
  void fitsAPhoneAndFollowsTheDarkScheme() {
    String light = one("body").getCssValue("background-color");

    screen(340, "dark");

    assertThat(browser.executeScript("return document.documentElement.scrollWidth"))
        .isEqualTo(340L);
    assertThat(one("body").getCssValue("background-color")).isNotEqualTo(light);
  }

  private static void screen(int width, String scheme) {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", width < 600));
    browser.executeCdpCommand(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  private static WebElement one(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  private static List<WebElement> all(String selector) {
    return browser.findElements(By.cssSelector(selector));
  }

  private static List<String> texts(String selector) {
    return all(selector).stream().map(element -> element.getDomProperty("textContent")).toList();
  }

  private static PredictedOutcome predicted(Kind kind, String name, List<Place> fired) {
    return new PredictedOutcome(
        List.of(new Destination(kind, name)), List.of("to " + name), List.of(), List.of(), fired);
  }

  private static MessageSnapshot message(int uid, String from, String subject) {
    return new MessageSnapshot(
        "",
        new MessageRef("INBOX", 1, uid),
        0,
        Instant.ofEpochSecond(uid),
        List.of(),
        "",
        from,
        subject);
  }
}
