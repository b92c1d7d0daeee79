package org.sievewatch.app.cli.filing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.cli.Main;
import org.sievewatch.agent.promise.Rig;
import org.sievewatch.agent.promise.SharedTestState;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.app.testing.Cli;

/** A first run says that it is one, and a state that cannot be read is never taken for none. */
class FirstRunTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  @Test
  void aFirstRunSaysSoWithTheStatesPlaceAndWhatItSkips(@TempDir Path folder) throws Exception {
    try (Rig rig = new Rig(BENCH)) {
      rig.deliver(37);
      // Only a process of its own has the log on standard error.
      Path log = folder.resolve("log");
      String[] once = {"run", "--once", "--config", configuration(rig, folder).toString()};
      Process first = Jvm.of(List.of(), Main.class, once).redirectError(log.toFile()).start();
      assertThat(first.waitFor()).isZero();
      assertThat(log)
          .content()
          .contains("first run", "37 messages", folder.resolve("state.db").toString());
      assertThat(rig.imap.commands()).noneMatch(Command::changes);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "not a database"})
  void aStateThatCannotBeReadStopsTheRunAndIsNotMadeAnew(String damaged, @TempDir Path folder)
      throws IOException {
    try (Rig rig = new Rig(BENCH)) {
      Path state = Files.writeString(folder.resolve("state.db"), damaged);
      rig.deliver("a");
      Cli result = Cli.run("run", "--once", "--config", configuration(rig, folder));
      assertThat(result.code()).isEqualTo(2);
      assertThat(result.err()).contains(state.toString());
      assertThat(state).hasContent(damaged);
      assertThat(rig.imap.commands()).noneMatch(Command::changes);
    }
  }

  private static Path configuration(Rig rig, Path folder) throws IOException {
    rig.agent.script("discard;");
    return Files.writeString(
        folder.resolve("config.toml"), "state = 'state.db'\n" + rig.agent.configuration());
  }
}
