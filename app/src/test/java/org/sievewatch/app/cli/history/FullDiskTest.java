package org.sievewatch.app.cli.history;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.cli.Main;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.app.testing.Cli;

/**
 * A disk that is really full: a small tmpfs that only the command's own process sees. Nothing
 * portable makes one, so this is skipped where a process cannot have mounts of its own.
 */
@EnabledOnOs(OS.LINUX)
class FullDiskTest {
  private static final String ON_FULL_DISK =
      """
      mount -t tmpfs -o size=4m tmpfs disk && cp state.db* disk || exit 99
      cat /dev/zero > disk/filler 2> /dev/null
      exec "$@"
      """;

  @TempDir Path folder;

  @Test
  void logAndStatusWorkWhereARunCannotWrite() throws Exception {
    try (ScriptedImap server = new ScriptedImap()) {
      Path config =
          Accounts.write(
              folder, server, "require \"fileinto\"; fileinto \"Done\";", "first_run = 'all'");
      server.account().deliver("filed earlier");
      assertThat(Cli.run("run", "--once", "--config", config).code()).isZero();
      Files.createDirectory(folder.resolve("disk"));
      Files.writeString(config, Files.readString(config).replace("state.db", "disk/state.db"));
      assumeTrue(onFullDisk(List.of("true")).code() == 0, "needs mounts of its own");
      server.account().deliver("waiting");

      Cli run = sievewatch("run", "--once");
      Cli log = sievewatch("log");
      Cli status = sievewatch("status", "--json");

      assertThat(run.err()).contains("disk is full");
      assertThat(server.account().subjects("INBOX")).containsExactly("waiting");
      assertThat(log.out()).as(log.err()).contains("filed earlier", "Done");
      assertThat(status.out()).as(status.err()).contains("\"ok\"");
      assertThat(List.of(run.code(), log.code(), status.code())).containsExactly(3, 0, 0);
    }
  }

  private Cli sievewatch(String... words) throws IOException, InterruptedException {
    List<String> command = Jvm.of(List.of(), Main.class, words).command();
    command.addAll(List.of("--config", "config.toml"));
    return onFullDisk(command);
  }

  private Cli onFullDisk(List<String> program) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "env", "unshare", "--map-root-user", "--mount", "sh", "-c", ON_FULL_DISK, "sh"));
    command.addAll(program);
    Path err = folder.resolve("err");
    Process process =
        new ProcessBuilder(command).directory(folder.toFile()).redirectError(err.toFile()).start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    return new Cli(process.waitFor(), out, Files.readString(err));
  }
}
