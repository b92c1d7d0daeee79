package org.sievewatch.benchmarks;

import com.icegreen.greenmail.store.MailFolder;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.sievewatch.agent.service.drafts.DraftEffect;
import org.sievewatch.agent.service.drafts.DraftPreviews;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Program;

/**
 * The time for one edit in the console: compile 61 rules, and try them on 5,000 cached messages.
 */
@State(Scope.Benchmark)
// As the launcher starts Java.
@Fork(
    jvmArgsAppend = {
      "-XX:TieredStopAtLevel=1",
      "-XX:+UseSerialGC",
      "-XX:MaxTenuringThreshold=1",
      "-Xms64m",
      "-Xmn24m"
    })
@SuppressWarnings("NullAway.Init") // JMH calls the setup.
public class DraftPreviewBenchmark {
  /** GreenMail takes minutes to hand out one folder of 5,000 messages. */
  private static final int FOLDERS = 20;

  private final ProcessContext process = ProcessContext.of(Map.of(), Clock.systemUTC());
  private final DraftPreviews previews = new DraftPreviews(process.clock());
  private final String script = Workload.script("headers");
  private GreenMail server;
  private Path folder;
  private Settings settings;
  private int edits;

  @Setup
  public void deliver() throws Exception {
    server = new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_IMAP));
    server.start();
    GreenMailUser user = server.setUser("me@example.org", "secret");
    List<MailFolder> folders = new ArrayList<>();
    for (int i = 0; i < FOLDERS; i++) {
      folders.add(server.getManagers().getImapHostManager().createMailbox(user, "Mail" + i));
    }
    List<byte[]> messages = Workload.messages();
    for (int i = 0; i < DraftPreviews.MOST_MESSAGES; i++) {
      MimeMessage message =
          new MimeMessage(null, new ByteArrayInputStream(messages.get(i % messages.size())));
      message.setHeader("Message-ID", "<" + i + "@example.org>");
      folders.get(i % FOLDERS).store(message);
    }
    folder = Files.createTempDirectory("sievewatch-benchmark");
    String toml =
        """
        state = "state.db"
        [accounts.home]
        address = "me@example.org"
        script = "main.sieve"
        mailboxes = ["Mail*"]
        imap = { host = "127.0.0.1", port = %s, security = "none", password = "secret" }
        """
            .formatted(server.getImap().getPort());
    settings = Configuration.parse(toml, folder.resolve("config.toml"), Places.of(Map.of()));
    edit();
  }

  @Benchmark
  public DraftEffect edit() {
    String draft = script + "if header :contains \"subject\" \"" + edits++ + "\" { discard; }";
    try (ReadOnlyWiring wiring = ReadOnlyWiring.open(settings, process)) {
      DraftEffect effect =
          previews.effect(
              wiring,
              settings.accounts().get(0),
              compile(draft),
              compile(script),
              outcome -> !outcome.fired().isEmpty());
      if (effect.total() != DraftPreviews.MOST_MESSAGES) {
        throw new IllegalStateException(
            "only " + effect.total() + " were tried: " + effect.problems());
      }
      return effect;
    }
  }

  private static Program compile(String text) {
    return java.util.Objects.requireNonNull(
        Language.compile("main", text.getBytes(StandardCharsets.UTF_8), null, null).program());
  }

  @TearDown
  public void stop() throws IOException {
    server.stop();
    Files.delete(folder);
  }
}
