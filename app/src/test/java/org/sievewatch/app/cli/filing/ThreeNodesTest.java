package org.sievewatch.app.cli.filing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import jakarta.mail.Folder;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Store;
import jakarta.mail.internet.MimeMessage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.cli.Main;
import org.sievewatch.agent.testing.Dovecot;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.Postgres;

/** Three real processes on one PostgreSQL and one Dovecot, while mail keeps arriving. */
@org.junit.jupiter.api.Tag("long")
class ThreeNodesTest {
  private static final int ACCOUNTS = 6;
  private static final Pattern SHARE = Pattern.compile("this node watches (\\d+) of");
  private static final String SCRIPT =
      """
      require ["fileinto", "copy"];
      if header :contains "subject" "copy" { fileinto :copy "Copies"; }
      fileinto "Done";
      """;

  @TempDir Path folder;
  private final List<Process> nodes = new ArrayList<>();
  private final List<Store> owners = new ArrayList<>();
  private final List<String> sent = new ArrayList<>();

  @AfterEach
  void endNodes() {
    nodes.forEach(node -> node.destroyForcibly().onExit().join());
  }

  @Test
  void everyMessageIsFiledOnceThroughAKillAFreezeAndADatabaseCrash() throws Exception {
    try (Postgres postgres = new Postgres();
        Dovecot dovecot = new Dovecot(Dovecot.Profile.FULL)) {
      configure(postgres.newDatabase(), dovecot);
      for (int node = 0; node < 3; node++) {
        nodes.add(
            command("run").redirectErrorStream(true).redirectOutput(log(node).toFile()).start());
      }
      whileMailArrives(
          "copy", () -> assertThat(List.of(share(0), share(1), share(2))).containsOnly(2));

      deliver("copy");
      nodes.get(0).destroyForcibly();
      whileMailArrives("copy", () -> assertThat(List.of(share(1), share(2))).containsOnly(3));
      eventually(this::allIsFiledOnce);

      // No copy is under way as it freezes: that is the one gap, where a surplus copy can be made.
      deliver("move");
      signal("STOP", 1);
      whileMailArrives("copy", () -> assertThat(share(2)).isEqualTo(ACCOUNTS));
      deliver("copy");
      signal("CONT", 1);
      whileMailArrives("copy", () -> assertThat(share(2)).isEqualTo(3));
      eventually(this::allIsFiledOnce);

      postgres.stop();
      deliver("copy");
      for (int node : List.of(1, 2)) {
        eventually(() -> assertThat(log(node)).content().contains("is unavailable"));
      }
      assertThat(command("status").start().waitFor()).isEqualTo(3);
      for (Store owner : owners) {
        assertThat(subjects(owner, "INBOX")).as("untouched while the database is down").hasSize(1);
      }
      postgres.start();
      eventually(this::allIsFiledOnce);

      for (Process node : nodes.subList(1, 3)) {
        node.destroy();
        assertThat(node.waitFor()).isZero();
      }
      allIsFiledOnce();
      assertThat(command("why", sent.get(0)).start().inputReader(UTF_8).lines())
          .anyMatch(line -> line.contains("filter.sieve:3"));
    } catch (AssertionError | RuntimeException failed) {
      for (int node = 0; node < nodes.size(); node++) {
        failed.addSuppressed(new AssertionError(Files.readString(log(node))));
      }
      throw failed;
    }
  }

  private void configure(String database, Dovecot dovecot) throws IOException, MessagingException {
    StringBuilder toml = new StringBuilder("state = '" + database + "'\n");
    for (int i = 0; i < ACCOUNTS; i++) {
      String user = dovecot.newUser();
      toml.append(
          """
          [accounts.%1$s]
          address = '%1$s@example.org'
          script = 'filter.sieve'
          first_run = 'all'
          imap = { host = '%2$s', port = %3$d, security = 'none', user = '%1$s', password = '%4$s' }
          """
              .formatted(user, Dovecot.HOST, dovecot.port(), Dovecot.PASSWORD));
      Store owner = Session.getInstance(new Properties()).getStore("imap");
      owner.connect(Dovecot.HOST, dovecot.port(), user, Dovecot.PASSWORD);
      owners.add(owner);
    }
    Files.writeString(folder.resolve("config.toml"), toml);
    Files.writeString(folder.resolve("filter.sieve"), SCRIPT);
  }

  private ProcessBuilder command(String... words) {
    Stream<String> config = Stream.of("--config", folder.resolve("config.toml").toString());
    return Jvm.of(
        List.of("-Xmx96m"),
        Main.class,
        Stream.concat(Stream.of(words), config).toArray(String[]::new));
  }

  private void signal(String name, int node) throws Exception {
    assertThat(
            new ProcessBuilder("sh", "-c", "kill -" + name + " " + nodes.get(node).pid())
                .start()
                .waitFor())
        .isZero();
  }

  private Path log(int node) {
    return folder.resolve("node" + node + ".log");
  }

  private int share(int node) throws IOException {
    return SHARE
        .matcher(Files.readString(log(node)))
        .results()
        .map(found -> Integer.parseInt(found.group(1)))
        .reduce(0, (earlier, later) -> later);
  }

  private void deliver(String kind) throws MessagingException {
    String subject = kind + "-" + sent.size() + ".";
    byte[] text =
        ("From: a@example.com\r\nMessage-ID: <"
                + subject
                + "x@example.com>\r\nSubject: "
                + subject
                + "\r\n\r\nHello\r\n")
            .getBytes(UTF_8);
    for (Store owner : owners) {
      owner
          .getFolder("INBOX")
          .appendMessages(
              new MimeMessage[] {new MimeMessage(null, new ByteArrayInputStream(text))});
    }
    sent.add(subject);
  }

  private void whileMailArrives(String kind, ThrowingRunnable until) {
    eventually(
        () -> {
          deliver(kind);
          until.run();
        });
  }

  private static void eventually(ThrowingRunnable assertion) {
    Awaitility.await()
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(400))
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(assertion);
  }

  private void allIsFiledOnce() throws MessagingException {
    for (Store owner : owners) {
      assertThat(subjects(owner, "INBOX")).isEmpty();
      assertThat(subjects(owner, "Done")).containsExactlyInAnyOrderElementsOf(sent);
      assertThat(subjects(owner, "Copies"))
          .containsExactlyInAnyOrderElementsOf(
              sent.stream().filter(subject -> subject.startsWith("copy")).toList());
    }
  }

  private static List<String> subjects(Store owner, String name) throws MessagingException {
    List<String> subjects = new ArrayList<>();
    try (Folder mailbox = owner.getFolder(name)) {
      mailbox.open(Folder.READ_ONLY);
      for (jakarta.mail.Message message : mailbox.getMessages()) {
        subjects.add(message.getSubject());
      }
    } catch (jakarta.mail.MessageRemovedException moving) {
      throw new AssertionError(name + " is still changing", moving);
    }
    return subjects;
  }
}
