package org.sievewatch.junit.api;

import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.sievewatch.agent.filter.report.EntryLogger;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.embedded.AccountKeys;
import org.sievewatch.agent.service.filing.RunService;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.config.Account;
import org.sievewatch.config.InvalidConfiguration;
import org.sievewatch.config.Settings;
import org.sievewatch.junit.api.LoopbackServer.StoredCopy;

/**
 * One test's server, state and clock. After each thing that the test does, it makes one pass on the
 * test's own thread.
 *
 * <p>A message is known by its time of arrival, which copies, moves and edits keep. So no two
 * messages arrive in the same second, and nothing has to be added to a message to find it again.
 */
final class RunningAccount {
  private final AccountSetup setup;
  private final String testId;
  private final Path folder;
  private final LoopbackServer server;
  private final Map<Long, Entry> entries = new TreeMap<>();
  private Instant lastArrival = Instant.MIN;
  private int deliveries;
  private int changesSeen = -1;

  RunningAccount(AccountSetup setup, ExtensionContext test) throws IOException {
    this.setup = setup;
    this.testId = test.getUniqueId();
    this.server = new LoopbackServer();
    this.folder = Files.createTempDirectory("sievewatch-test");
  }

  boolean belongsTo(ExtensionContext test) {
    return testId.equals(test.getUniqueId());
  }

  AccountSetup setup() {
    return setup;
  }

  LoopbackServer server() {
    return server;
  }

  byte[] compose(String from, String subject) {
    return IncomingText.compose(from, setup.address(), subject, setup.time(), deliveries + 1);
  }

  DeliveredMail deliver(String to, byte[] text) {
    MimeMessage message = IncomingText.parse(text);
    prepare(to);
    if (!second().isAfter(lastArrival)) {
      setup.time(setup.time().plusSeconds(1));
    }
    lastArrival = second();
    deliveries++;
    server.append(to, message, lastArrival);
    return new DeliveredMail(this, lastArrival, deliveries, pass());
  }

  /** Returns the mail that was sent because of it. */
  List<SentMail> drag(StoredCopy copy, String to) {
    prepare(to);
    server.move(copy, to);
    return pass();
  }

  void moveClock(ZonedDateTime time) {
    if (deliveries > 0 && time.isBefore(setup.time())) {
      throw new IllegalArgumentException(
          "the clock stands at "
              + setup.time()
              + ", and cannot go back to "
              + time
              + ". Set it before the first delivery.");
    }
    setup.time(time);
    if (deliveries > 0) {
      pass();
    }
  }

  List<StoredCopy> copies(Instant arrival) {
    return server.receivedAt(arrival).stream().filter(copy -> !isFiledReply(copy)).toList();
  }

  /** What sievewatch has done with the message, oldest first. */
  List<Entry> history(Instant arrival) {
    return entries.values().stream()
        .filter(entry -> entry.message().received().equals(arrival))
        .toList();
  }

  void close() throws IOException {
    server.stop();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }

  /** A reply that {@code :fcc} has stored has the same time as the message that it answers. */
  private boolean isFiledReply(StoredCopy copy) {
    return entries.values().stream()
        .flatMap(entry -> entry.steps().stream())
        .anyMatch(
            step ->
                step.operation() instanceof Operation.Append append
                    && !append.edited()
                    && step.placedUid() == copy.stored().getUid()
                    && LoopbackServer.shown(append.to().mailbox()).equals(copy.folder()));
  }

  /** What a folder holds when sievewatch first sees it is old mail, so it must see it earlier. */
  private void prepare(String destination) {
    if (server.create(destination) || changesSeen != setup.changes()) {
      pass();
    }
  }

  /** Returns the mail that it has sent. */
  private List<SentMail> pass() {
    setup.folders().forEach(server::create);
    changesSeen = setup.changes();
    int sentBefore = server.sent().size();
    Map<Long, Entry> done = new TreeMap<>();
    EntryLogger listener =
        new EntryLogger() {
          @Override
          public void done(Account account, Entry entry) {
            super.done(account, entry);
            done.put(entry.id(), entry);
          }
        };
    Clock clock = Clock.fixed(setup.time().toInstant(), setup.time().getZone());
    ProcessContext process = ProcessContext.of(System.getenv(), clock);
    PassReport report;
    try (RunService service =
        new RunService(Wiring.open(settings(), process, ProgressListener.NONE))) {
      report = service.once(listener).get(0);
    }
    entries.putAll(done);
    if (report.severity() != Problem.Severity.NOTICE) {
      String problems =
          report.problems().stream().map(Problem::text).collect(Collectors.joining("\n"));
      throw new AssertionError(
          AccountKeys.withoutTables(problems + Explanation.of(List.copyOf(done.values()))));
    }
    List<SentMail> sent = server.sent();
    return sent.subList(sentBefore, sent.size());
  }

  private Settings settings() {
    try {
      return setup.over(server.keys(), folder).settings(folder.resolve("state.db"));
    } catch (InvalidConfiguration wrong) {
      throw new IllegalStateException(
          AccountKeys.withoutTables(String.valueOf(wrong.getMessage())), wrong);
    } catch (IOException unwritable) {
      throw new UncheckedIOException(unwritable);
    }
  }

  private Instant second() {
    return setup.time().toInstant().truncatedTo(ChronoUnit.SECONDS);
  }
}
