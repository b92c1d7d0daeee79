package org.sievewatch.junit.api;

import jakarta.mail.Flags;
import jakarta.mail.internet.MimeMessage;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.opentest4j.AssertionFailedError;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.junit.api.LoopbackServer.StoredCopy;

/**
 * A message that a test has delivered, with all its copies. Each method looks at the server as it
 * is now. An assertion that fails shows the lines of the script that decided.
 *
 * <p>Folders have {@code /} between their levels. On this server a dot separates levels too, so
 * {@code Lists/dev.kafka} and {@code Lists/dev/kafka} are one folder.
 */
public final class DeliveredMail {
  private static final Map<String, Flags.Flag> SYSTEM_FLAGS =
      Map.of(
          "\\Answered", Flags.Flag.ANSWERED,
          "\\Deleted", Flags.Flag.DELETED,
          "\\Draft", Flags.Flag.DRAFT,
          "\\Flagged", Flags.Flag.FLAGGED,
          "\\Seen", Flags.Flag.SEEN);

  private final RunningAccount account;
  private final Instant arrival;
  private final int number;
  private final List<SentMail> sent;

  DeliveredMail(RunningAccount account, Instant arrival, int number, List<SentMail> sent) {
    this.account = account;
    this.arrival = arrival;
    this.number = number;
    this.sent = new ArrayList<>(sent);
  }

  /**
   * Asserts that the message is in these folders, and in no other.
   *
   * @param folders in any order; a discarded message is in {@code Trash}
   * @return this message
   */
  public DeliveredMail assertIn(String... folders) {
    return check("is in", Stream.of(folders).map(LoopbackServer::shown).toList(), folders());
  }

  /**
   * Asserts that the message has these flags, and no other. It must be in one folder.
   *
   * @param flags in any order and case, such as {@code "\\Seen"}; none to assert that it has none
   * @return this message
   */
  public DeliveredMail assertFlags(String... flags) {
    return assertFlagsIn(onlyCopy("assertFlagsIn").folder(), flags);
  }

  /**
   * Asserts that the copy in one folder has these flags, and no other.
   *
   * @param folder the folder
   * @param flags in any order and case; none to assert that it has none
   * @return this message
   */
  public DeliveredMail assertFlagsIn(String folder, String... flags) {
    Flags set = copyIn(folder).stored().getFlags();
    List<String> actual = new ArrayList<>(List.of(set.getUserFlags()));
    SYSTEM_FLAGS.keySet().stream()
        .filter(name -> set.contains(SYSTEM_FLAGS.get(name)))
        .forEach(actual::add);
    return check("has the flags", spelledAs(actual, flags), actual);
  }

  /**
   * Asserts that mail was sent to these addresses because of this message, and to no other.
   *
   * @param addresses in any order and case; none to assert that nothing was sent
   * @return this message
   */
  public DeliveredMail assertSentTo(String... addresses) {
    List<String> actual = sent.stream().map(SentMail::to).toList();
    return check("caused mail to", spelledAs(actual, addresses), actual);
  }

  /**
   * Moves the message as its owner would in a mail client, and lets sievewatch act on that. It must
   * be in one folder.
   *
   * @param folder where to; it is created if it is missing
   * @return this message
   */
  public DeliveredMail dragTo(String folder) {
    return drag(onlyCopy("drag").folder(), folder);
  }

  /**
   * Moves the copy in one folder as its owner would, and lets sievewatch act on that.
   *
   * @param from the folder that it is in
   * @param to where to; it is created if it is missing
   * @return this message
   */
  public DeliveredMail drag(String from, String to) {
    sent.addAll(account.drag(copyIn(from), to));
    return this;
  }

  /**
   * Sets flags on every copy, as its owner would by reading or starring the message.
   *
   * @param flags such as {@code "\\Flagged"}
   * @return this message
   */
  public DeliveredMail addFlags(String... flags) {
    Flags added = new Flags();
    for (String name : spelledAs(List.copyOf(SYSTEM_FLAGS.keySet()), flags)) {
      Flags.Flag system = SYSTEM_FLAGS.get(name);
      added.add(system == null ? new Flags(name) : new Flags(system));
    }
    account.copies(arrival).forEach(copy -> copy.stored().setFlags(added, true));
    return this;
  }

  /** {@return the folder of each copy that is not marked deleted, in alphabetical order} */
  public List<String> folders() {
    return account.copies(arrival).stream().map(StoredCopy::folder).toList();
  }

  /**
   * Reads the copy in one folder, as a script may have edited it.
   *
   * @param folder the folder
   * @return the message
   */
  public MimeMessage messageIn(String folder) {
    return copyIn(folder).stored().getMimeMessage();
  }

  /** {@return the mail that its delivery and its drags have caused, oldest first} */
  public List<SentMail> sent() {
    return List.copyOf(sent);
  }

  /** {@return what sievewatch has done with it and why, for a person to read} */
  @Override
  public String toString() {
    return name() + explanation();
  }

  private DeliveredMail check(String verb, List<String> expected, List<String> actual) {
    List<String> wanted = expected.stream().sorted().toList();
    List<String> found = actual.stream().sorted().toList();
    if (!wanted.equals(found)) {
      throw new AssertionFailedError(
          name() + " " + verb + " " + found + ", but the test expects " + wanted + explanation(),
          wanted,
          found);
    }
    return this;
  }

  private StoredCopy copyIn(String folder) {
    return account.copies(arrival).stream()
        .filter(copy -> copy.folder().equals(LoopbackServer.shown(folder)))
        .findFirst()
        .orElseThrow(() -> failure("not in " + folder));
  }

  private StoredCopy onlyCopy(String otherMethod) {
    List<StoredCopy> copies = account.copies(arrival);
    if (copies.size() != 1) {
      throw failure("not in one folder. To name a copy, use " + otherMethod + "(folder, ...)");
    }
    return copies.get(0);
  }

  private AssertionFailedError failure(String what) {
    return new AssertionFailedError(name() + " is in " + folders() + ", " + what + explanation());
  }

  private String name() {
    return "Message " + number;
  }

  private String explanation() {
    List<Entry> history = account.history(arrival);
    return history.isEmpty() ? "\n  no script has run on it" : Explanation.of(history);
  }

  /** The given words, each in the case that it has among the known ones, if it is one of them. */
  private static List<String> spelledAs(List<String> known, String... given) {
    return Stream.of(given)
        .map(word -> known.stream().filter(word::equalsIgnoreCase).findFirst().orElse(word))
        .toList();
  }
}
