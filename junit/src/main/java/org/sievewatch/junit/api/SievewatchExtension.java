package org.sievewatch.junit.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Gives each test an empty mail account, with an IMAP and an SMTP server on loopback, and runs
 * sievewatch on it. Register it in a field with {@code RegisterExtension}:
 *
 * <pre>{@code
 * final SievewatchExtension account = new SievewatchExtension().script(Path.of("filter.sieve"));
 *
 * account.deliver("shop@example.com", "Your invoice").assertIn("Bills");
 * }</pre>
 *
 * <p>Each delivery, drag and move of the clock returns when sievewatch has done its work, so a test
 * never waits. If a script or an action fails, that call throws an {@link AssertionError}.
 *
 * <p>The account's address is {@code me@example.org}. Its clock starts on Monday, 5 January 2026 at
 * 10:00 UTC. What is set before a test begins holds for every test; what a test sets holds for that
 * test alone. Tests that run in parallel need an extension each, so its field must not be static.
 */
public final class SievewatchExtension implements BeforeEachCallback, AfterEachCallback {
  private final AccountSetup forEveryTest = new AccountSetup();
  private @Nullable RunningAccount running;

  /** Makes an extension that has no script yet. */
  public SievewatchExtension() {}

  /**
   * Sets the script that filters new mail.
   *
   * @param file the script; {@code include} looks in its folder
   * @return this extension
   */
  public SievewatchExtension script(Path file) {
    return with("script", file);
  }

  /**
   * Sets the script that filters new mail, from its text.
   *
   * @param source the script's text
   * @return this extension
   */
  public SievewatchExtension scriptText(String source) {
    setup().file("script", "script.sieve", source);
    return this;
  }

  /**
   * Sets the list that a script asks with {@code :list ":addrbook:NAME"}.
   *
   * @param name the list's name
   * @param members the lines of the list's file, such as addresses
   * @return this extension
   */
  public SievewatchExtension list(String name, String... members) {
    setup().list(name, List.of(members));
    return this;
  }

  /**
   * Adds a trigger: a script for mail that is dragged into a folder.
   *
   * @param folder the folder, or a pattern with {@code *}
   * @param script the script
   * @return this extension
   */
  public SievewatchExtension trigger(String folder, Path script) {
    setup().trigger(folder, script);
    return this;
  }

  /**
   * Sets a key of the account, such as {@code aliases} or {@code lists.blocked.senders_in}.
   *
   * @param key as in the configuration, below the account's table
   * @param value a string, number, boolean or path, or a collection of those; a map for a table
   * @return this extension
   * @throws IllegalArgumentException for a key that would choose another server or login
   */
  public SievewatchExtension with(String key, Object value) {
    setup().set(key, value);
    return this;
  }

  /**
   * Creates folders, for a script that asks whether they exist. Others are created when needed.
   *
   * @param names with {@code /} between their levels
   * @return this extension
   */
  public SievewatchExtension folders(String... names) {
    setup().folders(List.of(names));
    return this;
  }

  /**
   * Sets the clock, and does what has become due. Once mail is delivered, it can only go forward.
   *
   * @param time the time, whose zone becomes the script's local zone
   * @return this extension
   */
  public SievewatchExtension time(ZonedDateTime time) {
    if (running == null) {
      forEveryTest.time(time);
    } else {
      running.moveClock(time);
    }
    return this;
  }

  /**
   * Moves the clock forward, and does what has become due: snoozed mail wakes, and mail expires.
   *
   * @param length how far
   * @return this extension
   */
  public SievewatchExtension advance(Duration length) {
    return time(setup().time().plus(length));
  }

  /**
   * Delivers a short message to INBOX, and filters it.
   *
   * @param from the sender, such as {@code ann@example.net}
   * @param subject the subject
   * @return the message, to assert on
   */
  public DeliveredMail deliver(String from, String subject) {
    return account().deliver("INBOX", account().compose(from, subject));
  }

  /**
   * Delivers a message to INBOX, and filters it.
   *
   * @param message its header, an empty line and its body
   * @return the message, to assert on
   */
  public DeliveredMail deliver(String message) {
    return deliverTo("INBOX", message);
  }

  /**
   * Delivers a saved message to INBOX, and filters it.
   *
   * @param file an .eml file
   * @return the message, to assert on
   */
  public DeliveredMail deliver(Path file) {
    return deliverTo("INBOX", file);
  }

  /**
   * Delivers a message to any folder, such as Sent. It is filtered if that folder is watched.
   *
   * @param folder the folder, which is created if it is missing
   * @param message its header, an empty line and its body
   * @return the message, to assert on
   */
  public DeliveredMail deliverTo(String folder, String message) {
    return account().deliver(folder, message.getBytes(UTF_8));
  }

  /**
   * Delivers a saved message to any folder. It is filtered if that folder is watched.
   *
   * @param folder the folder, which is created if it is missing
   * @param file an .eml file
   * @return the message, to assert on
   */
  public DeliveredMail deliverTo(String folder, Path file) {
    try {
      return account().deliver(folder, Files.readAllBytes(file));
    } catch (IOException unreadable) {
      throw new UncheckedIOException(
          "cannot read the message " + file.toAbsolutePath(), unreadable);
    }
  }

  /** {@return all mail that has been sent in this test, oldest first; none leaves the machine} */
  public List<SentMail> sent() {
    return account().server().sent();
  }

  @Override
  public synchronized void beforeEach(ExtensionContext context) throws IOException {
    if (running != null) {
      throw new IllegalStateException(
          "two tests use one SievewatchExtension at once. Put it in a field that is not static.");
    }
    running = new RunningAccount(forEveryTest.copy(), context);
  }

  @Override
  public synchronized void afterEach(ExtensionContext context) throws IOException {
    RunningAccount ended = running;
    if (ended != null && ended.belongsTo(context)) {
      running = null;
      ended.close();
    }
  }

  private AccountSetup setup() {
    return running == null ? forEveryTest : running.setup();
  }

  private RunningAccount account() {
    if (running == null) {
      throw new IllegalStateException(
          "the account exists only while a test runs. Put the SievewatchExtension in a field"
              + " with @RegisterExtension, and use it in a test or in @BeforeEach.");
    }
    return running;
  }
}
