package org.sievewatch.benchmarks;

import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.sievewatch.agent.api.Agent;

/**
 * The time for one message in a whole first pass: log in, fetch, decide by 60 rules, journal,
 * create the folders and move. The server is a GreenMail in the same process, and its time counts
 * too.
 */
@State(Scope.Benchmark)
@OperationsPerInvocation(PassBenchmark.COPIES * Workload.MESSAGES)
@SuppressWarnings("NullAway.Init") // JMH calls the setup.
public class PassBenchmark {
  static final int COPIES = 5;

  private static final String USER = "me@example.org";
  private static final String PASSWORD = "secret";

  private final List<byte[]> messages = Workload.messages();
  private GreenMail server;
  private Path folder;
  private Agent agent;

  @Setup(Level.Invocation)
  public void deliver() throws IOException, MessagingException {
    server = new GreenMail(new ServerSetup(0, "127.0.0.1", ServerSetup.PROTOCOL_IMAP));
    server.start();
    GreenMailUser user = server.setUser(USER, PASSWORD);
    for (int copy = 0; copy < COPIES; copy++) {
      for (byte[] octets : messages) {
        MimeMessage message = new MimeMessage(null, new ByteArrayInputStream(octets));
        message.setHeader("Message-ID", "<" + copy + "." + message.getMessageID().substring(1));
        user.deliver(message);
      }
    }
    folder = Files.createTempDirectory("sievewatch-benchmark");
    Path script = Files.writeString(folder.resolve("main.sieve"), Workload.script("headers"));
    agent =
        Agent.of(
                "127.0.0.1",
                server.getImap().getPort(),
                USER,
                PASSWORD,
                script,
                folder.resolve("state.db"))
            .with("first_run", "all");
  }

  @Benchmark
  public Agent.Result pass() {
    Agent.Result result = agent.runOnce();
    if (!result.ok() || result.changed() != COPIES * Workload.MESSAGES * 4 / 5) {
      throw new IllegalStateException("the pass did not file four messages in five: " + result);
    }
    return result;
  }

  @TearDown(Level.Invocation)
  public void stop() throws IOException {
    server.stop();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
