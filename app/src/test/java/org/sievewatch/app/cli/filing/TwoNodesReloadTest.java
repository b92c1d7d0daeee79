package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.cli.filing.DaemonProcess.eventually;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Postgres;
import org.sievewatch.agent.testing.imap.ScriptedImap;

/** Two real processes on one PostgreSQL get a new configuration, one after the other. */
@Tag("long")
class TwoNodesReloadTest {
  private static final String SCHEDULED = "scheduled";

  @TempDir Path folder;
  private final Map<String, ScriptedImap> servers = new TreeMap<>();
  private final Map<String, List<String>> sent = new HashMap<>();
  private String database;

  @BeforeEach
  void writeScripts() throws IOException {
    for (String script : List.of("Old", "New")) {
      Files.writeString(
          folder.resolve(script + ".sieve"), "require \"fileinto\"; fileinto \"" + script + "\";");
    }
  }

  @AfterEach
  void stop() {
    servers.values().forEach(ScriptedImap::close);
  }

  @Test
  void everyAccountIsWatchedOnceThroughoutAndThoseThatDoNotDifferStayConnected() throws Exception {
    database = Postgres.shared().newDatabase();
    Map<String, String> scripts =
        new TreeMap<>(Map.of("a", "Old", "b", "Old", "c", "Old", "d", "Old"));
    try (DaemonProcess first = new DaemonProcess(configure("first", scripts));
        DaemonProcess second = new DaemonProcess(configure("second", scripts))) {
      awaitShare(first, "2 of 4 accounts; nodes alive: 2");
      awaitShare(second, "2 of 4 accounts; nodes alive: 2");
      filesMail(scripts);
      servers.values().forEach(ScriptedImap::resetCounts);

      // The nodes now disagree on "a", on whether "d" is watched, and on whether "e" is.
      scripts.put("a", "New");
      scripts.remove("d");
      scripts.put("e", "New");
      configure("first", scripts);
      awaitShare(first, "of 4 accounts; nodes alive: 1");
      awaitShare(second, "of 4 accounts; nodes alive: 1");
      filesMail(Map.of("a", "", "b", "Old", "c", "Old", "d", "Old", "e", "New"));
      assertThat(List.of("b", "c")).allMatch(name -> servers.get(name).connections() == 0);

      configure("second", scripts);
      awaitShare(first, "2 of 4 accounts; nodes alive: 2");
      awaitShare(second, "2 of 4 accounts; nodes alive: 2");
      filesMail(scripts);
      assertThat(servers.get("d").openConnections()).isZero();
      assertThat(List.of("b", "c")).allMatch(name -> servers.get(name).connections() == 0);
      assertThat(first.log() + second.log()).doesNotContain("warning", "error");
    }
  }

  @Test
  void aFileThatChangesWhileTheDatabaseIsDownIsFollowedWithItsSchedules() throws Exception {
    try (Postgres postgres = new Postgres()) {
      database = postgres.newDatabase();
      Map<String, String> before = Map.of("a", "Old", SCHEDULED, "Old");
      Map<String, String> after = Map.of("a", "New", "b", "New", SCHEDULED, "New");
      try (DaemonProcess first = new DaemonProcess(configure("first", before));
          DaemonProcess second = new DaemonProcess(configure("second", before))) {
        awaitShare(first, "nodes alive: 2");
        awaitShare(second, "nodes alive: 2");
        filesMail(before);

        postgres.stop();
        configure("first", after);
        first.awaitLog("first.toml has been edited");
        postgres.start();
        filesMail(Map.of("a", "", "b", "New", SCHEDULED, ""));

        configure("second", after);
        awaitShare(first, "1 of 2 accounts; nodes alive: 2");
        awaitShare(second, "1 of 2 accounts; nodes alive: 2");
        filesMail(after);
      }
    }
  }

  /** Gives a node these accounts, each with the script that files into the named folder. */
  private Path configure(String node, Map<String, String> scripts) throws IOException {
    StringBuilder toml = new StringBuilder("state = '" + database + "'\n");
    scripts.forEach(
        (name, script) ->
            toml.append(
                """
                [accounts.%1$s]
                address = '%1$s@example.org'
                script = '%2$s.sieve'
                first_run = 'all'
                %6$s
                imap = { host = '%3$s', port = %4$d, security = 'none', password = '%5$s' }
                """
                    .formatted(
                        name,
                        script,
                        ScriptedImap.HOST,
                        servers.computeIfAbsent(name, unused -> new ScriptedImap()).port(),
                        ScriptedImap.PASSWORD,
                        name.equals(SCHEDULED) ? "schedule = '* * * * * ?'" : "")));
    return Files.writeString(folder.resolve(node + ".toml"), toml);
  }

  private static void awaitShare(DaemonProcess node, String share) {
    eventually(
        () ->
            assertThat(node.log().lines().filter(line -> line.contains("this node watches")))
                .last()
                .asString()
                .endsWith(share));
  }

  /** Each account files one more message, once, and into this folder; "" stands for either. */
  private void filesMail(Map<String, String> folders) {
    folders.forEach(
        (name, wanted) -> {
          ScriptedImap server = servers.get(name);
          List<String> subjects = sent.computeIfAbsent(name, unused -> new ArrayList<>());
          String subject = name + subjects.size();
          subjects.add(subject);
          server.account().deliver(subject);
          eventually(
              () -> {
                assertThat(server.account().contents())
                    .hasSameSizeAs(subjects)
                    .noneMatch(line -> line.startsWith("INBOX"))
                    .anyMatch(line -> line.endsWith(wanted + ": " + subject));
                if (!name.equals(SCHEDULED)) {
                  assertThat(server.openConnections()).isEqualTo(1);
                }
              });
        });
  }
}
