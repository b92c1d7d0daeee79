package org.sievewatch.app.demo;

import com.icegreen.greenmail.store.FolderException;
import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.GreenMailUtil;
import jakarta.mail.Flags;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Comparator;
import java.util.Date;
import java.util.stream.Stream;
import org.sievewatch.agent.daemon.Daemon;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.ports.ProgressListener;
import org.sievewatch.agent.service.filing.RunService;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;

/**
 * GreenMail on loopback, with four weeks of invented mail that real passes have filtered, and a
 * daemon.
 */
public final class ConsoleDemo implements AutoCloseable {
  static final String ADDRESS = "me@example.org";
  private static final int DAYS = 28;
  private static final String SCRIPT =
      """
      require ["fileinto", "imap4flags", "extlists", "vnd.sievewatch.snooze", "vnd.proton.expire"];

      # rule:[Blocked senders]
      if address :list "From" ":addrbook:blocked" {
        discard;
        stop;
      }

      # rule:[Dev list]
      if header :contains "List-Id" "<dev.lists.example>" {
        fileinto "Lists/Dev";
        stop;
      }

      # rule:[Bills]
      if anyof (header :contains "Subject" "invoice", header :contains "Subject" "receipt") {
        fileinto "Bills";
        stop;
      }

      # rule:[Morning news]
      if address :is "From" "news@post.example" {
        addflag "\\\\Seen";
        fileinto "News";
        expire "day" "30";
        stop;
      }

      # rule:[Bank alerts]
      if address :domain :is "From" "bank.example" {
        addflag "\\\\Flagged";
      }

      # rule:[Library reminders]
      if address :domain :is "From" "library.example" {
        snooze :for "5d";
      }
      """;
  private static final String CONFIG =
      """
      state = "state.db"
      [accounts.demo]
      address = "%s"
      script = "filter.sieve"
      first_run = "all"
      lists = { blocked = "blocked.txt" }
      imap = { host = "127.0.0.1", port = %s, security = "none", password = "demo" }
      smtp = { host = "127.0.0.1", port = %s, security = "none" }
      """;

  private final GreenMail server = DemoServer.speaking("imap", "smtp");
  private final InventedMail mail = new InventedMail();
  private final ProcessContext process;
  private final Path folder;
  private final GreenMailUser user;
  private final RunService service;
  private final Daemon daemon;

  public ConsoleDemo(ProcessContext process) throws IOException {
    this.process = process;
    folder = Files.createTempDirectory("sievewatch-demo-");
    server.start();
    user = server.setUser(ADDRESS, ADDRESS, "demo");
    Files.writeString(folder.resolve("filter.sieve"), SCRIPT);
    Files.writeString(folder.resolve("blocked.txt"), "winner@prizes.example\n");
    Files.writeString(
        config(),
        CONFIG.formatted(ADDRESS, server.getImap().getPort(), server.getSmtp().getPort()));
    Settings settings = Configuration.read(config(), Places.of(process.env()));
    for (int ago = DAYS - 1; ago >= 0; ago--) {
      Clock then = Clock.offset(process.clock(), Duration.ofDays(-ago));
      for (int left = mail.messagesOn(LocalDate.now(then)); left > 0; left--) {
        add(then.instant().minus(Duration.ofMinutes(23L * left)));
      }
      try (RunService past =
          new RunService(
              Wiring.open(
                  settings, ProcessContext.of(process.env(), then), ProgressListener.NONE))) {
        past.once(PassListener.NONE);
      }
    }
    service = new RunService(Wiring.open(settings, process, ProgressListener.NONE));
    daemon = service.watch(PassListener.NONE);
  }

  public Path config() {
    return folder.resolve("config.toml");
  }

  /** Puts another message into the inbox. */
  public synchronized void deliver() {
    add(process.clock().instant());
  }

  // GreenMail takes a Date.
  @SuppressWarnings("JavaUtilDate")
  private void add(Instant at) {
    String text = mail.next(at);
    // The owner has filed parcels by hand, which gives `suggest` a habit to find.
    boolean byHand = text.contains("@parcels.example");
    try {
      com.icegreen.greenmail.imap.ImapHostManager host = server.getManagers().getImapHostManager();
      MailFolder target = byHand ? host.getFolder(user, "Parcels") : host.getInbox(user);
      (target == null ? host.createMailbox(user, "Parcels") : target)
          .appendMessage(GreenMailUtil.newMimeMessage(text), new Flags(), Date.from(at));
    } catch (FolderException | com.icegreen.greenmail.imap.AuthorizationException refused) {
      throw new IllegalStateException(refused);
    }
  }

  @Override
  public void close() {
    daemon.close();
    service.close();
    server.stop();
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    } catch (IOException left) {
      throw new UncheckedIOException(left);
    }
  }
}
