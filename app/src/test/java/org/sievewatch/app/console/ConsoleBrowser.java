package org.sievewatch.app.console;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.sievewatch.agent.testing.Needs;

/** Chromium on the console. With {@code -Dscreenshots=FOLDER} it saves a picture of each page. */
final class ConsoleBrowser implements AutoCloseable {
  final ChromeDriver driver;
  private URI link;

  ConsoleBrowser() {
    ChromeOptions options = new ChromeOptions().setBinary(Needs.program("chromium").toFile());
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-dev-shm-usage",
        "--window-size=1280,900",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
    driver =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Needs.program("chromedriver").toFile())
                .build(),
            options);
  }

  void signIn(URI given) {
    link = given;
    driver.get(link.toString());
    find("main");
  }

  void open(String path) {
    driver.get(link.resolve(path).toString());
  }

  static void eventually(org.awaitility.core.ThrowingRunnable check) {
    await()
        .pollDelay(Duration.ZERO)
        .pollInSameThread()
        .atMost(Duration.ofSeconds(90))
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(check);
  }

  WebElement find(String css) {
    eventually(
        () ->
            assertThat(driver.findElements(By.cssSelector(css)))
                .as(() -> css + " in " + text("body"))
                .isNotEmpty());
    return driver.findElement(By.cssSelector(css));
  }

  /** It asks again if the page replaces the element meanwhile. */
  String text(String css) {
    String[] text = new String[1];
    eventually(() -> text[0] = driver.findElement(By.cssSelector(css)).getText());
    return text[0];
  }

  void click(String css) {
    find(css);
    eventually(() -> driver.findElement(By.cssSelector(css)).click());
  }

  void follow(String words) {
    eventually(() -> driver.findElement(By.linkText(words)).click());
  }

  void type(String css, String text) {
    find(css);
    eventually(
        () -> {
          WebElement field = driver.findElement(By.cssSelector(css));
          field.clear();
          field.sendKeys(text);
        });
  }

  void sees(String css, String... texts) {
    eventually(() -> assertThat(driver.findElement(By.cssSelector(css)).getText()).contains(texts));
  }

  /** What scripts have thrown, and what the content security policy has refused. */
  List<String> errors() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .map(LogEntry::getMessage)
        .filter(message -> !message.matches("(?s).*(status of 4|\\[DOM]|beforeunload|Autofocus).*"))
        .toList();
  }

  /** Checks that the page fits a phone and that its controls have names, in light and dark. */
  void look(String name) throws IOException {
    assertThat(
            driver.executeScript(
                "return [...document.querySelectorAll('input:not([type=hidden]), select, textarea, button')]"
                    + ".filter(e => !e.labels.length && !e.ariaLabel && !(e.tagName == 'BUTTON' && e.textContent.trim())).map(e => e.outerHTML).join()"))
        .isEqualTo("");
    String folder = System.getProperty("screenshots");
    for (int width : List.of(390, 1280)) {
      driver.executeCdpCommand(
          "Emulation.setDeviceMetricsOverride",
          Map.of("width", width, "height", 820, "deviceScaleFactor", 1, "mobile", false));
      assertThat(driver.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
          .as(name + " fits " + width)
          .isEqualTo(true);
      for (String scheme : folder == null ? List.<String>of() : List.of("dark", "light")) {
        driver.executeCdpCommand(
            "Emulation.setEmulatedMedia",
            Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
        Files.write(
            Path.of(folder, name + "-" + width + "-" + scheme + ".png"),
            driver.getScreenshotAs(OutputType.BYTES));
      }
    }
  }

  @Override
  public void close() {
    driver.quit();
  }
}
