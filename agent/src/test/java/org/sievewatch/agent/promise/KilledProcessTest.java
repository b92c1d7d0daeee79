package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.session.BatchSizes;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.filing.RunService;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.Postgres;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.agent.testing.imap.SmtpSink;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Settings;

/**
 * A real process is killed at each command that changes something, before and after the server has
 * carried it out. The next run opens its state from the disk, and must come to the same end.
 */
@Tag("long")
class KilledProcessTest {
  private static final String SCRIPT =
      """
      require ["fileinto", "copy", "imap4flags", "editheader"];
      if header :is "subject" "copied" { fileinto :flags "\\\\Seen" "A"; fileinto "B"; }
      elsif header :is "subject" "edited" { addheader "X-Edit" "1"; fileinto "A"; }
      elsif header :is "subject" "sent" { redirect :copy "you@example.net"; }
      elsif header :is "subject" "dropped" { discard; }
      else { fileinto "A"; }
      """;

  @TempDir Path folders;

  /** One {@code run --once}, in batches of two. */
  static final class Once {
    public static void main(String[] configuration) throws IOException {
      System.exit(run(Path.of(configuration[0])).severity().exitCode());
    }

    static PassReport run(Path file) throws IOException {
      Settings settings = Configuration.parse(Files.readString(file), file.getParent());
      ProcessContext process =
          new ProcessContext(Map.of(), Clock.systemUTC(), time -> {}, BatchSizes.all(2));
      try (RunService service =
          new RunService(Wiring.open(settings, process, ProgressListener.NONE))) {
        return service.once(PassListener.NONE).get(0);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"SQLite", "PostgreSQL"})
  void theNextRunFinishesWhatAKilledOneBegan(String database) throws Exception {
    int kills = 0;
    while (killedAt(kills / 2, kills % 2 == 0 ? Fault.CUT_BEFORE : Fault.REPLY_LOST, database)) {
      kills++;
    }
    assertThat(kills).isGreaterThan(20);
  }

  /** False if the run had fewer commands, and ended by itself. */
  private boolean killedAt(int index, Fault fault, String database) throws Exception {
    try (ScriptedImap imap = new ScriptedImap();
        SmtpSink smtp = new SmtpSink()) {
      Path file =
          Accounts.write(
              Files.createTempDirectory(folders, "run"),
              imap,
              SCRIPT,
              "smtp = { host = '127.0.0.1', port = " + smtp.port() + ", security = 'none' }");
      if (database.equals("PostgreSQL")) {
        Files.writeString(
            file, Files.readString(file).replace("state.db", Postgres.shared().newDatabase()));
      }
      Once.run(file);
      Stream.of("twin", "copied", "edited", "sent", "dropped", "twin")
          .forEach(imap.account()::deliver);
      CompletableFuture<Process> child = new CompletableFuture<>();
      AtomicInteger changes = new AtomicInteger();
      Predicate<Command> due =
          command ->
              (command.changes() || command.name().equals("."))
                  && changes.getAndIncrement() == index;
      Fault kill = fault.preceded(() -> child.join().destroyForcibly().onExit().join());
      imap.faults().once(due, kill);
      smtp.faults().once(due, kill);

      child.complete(Jvm.of(List.of(), Once.class, file.toString()).start());
      boolean killed = child.join().waitFor() != 0;
      imap.faults().clear();
      smtp.faults().clear();
      // The server, and PostgreSQL, may not have noticed the death yet.
      Awaitility.await().pollDelay(Duration.ZERO).until(() -> imap.openConnections() == 0);
      Awaitility.await()
          .pollDelay(Duration.ZERO)
          .until(() -> Once.run(file).severity() == Problem.Severity.NOTICE);

      assertThat(imap.account().contents())
          .as("after a kill at command %d, %s", index, fault)
          .containsExactlyInAnyOrder(
              "A: twin",
              "A: twin",
              "A: copied \\Seen",
              "B: copied",
              "A: edited",
              "Trash: edited",
              "INBOX: sent",
              "Trash: dropped");
      assertThat(smtp.sent()).hasSizeLessThanOrEqualTo(1);
      return killed;
    }
  }
}
