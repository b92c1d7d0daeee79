package org.sievewatch.agent.filter.scripts;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.engine.runtime.Program;

class ScriptCacheTest {
  @TempDir Path folder;
  private final TestClock clock = new TestClock(Instant.now());
  private final ScriptCache scripts = new ScriptCache(clock);

  private ScriptCache.Loaded edit(String file, String text) throws IOException {
    Files.move(
        Files.writeString(folder.resolve("draft"), text),
        folder.resolve(file),
        java.nio.file.StandardCopyOption.REPLACE_EXISTING);
    return scripts.load(folder.resolve("main.sieve"), Accounts.with(""));
  }

  @Test
  void anUneditedScriptIsNotCompiledAgain() throws IOException {
    assertThat(edit("main.sieve", "keep;").program())
        .isNotNull()
        .isSameAs(edit("other.txt", "x").program());
  }

  @Test
  void aBadEditIsReportedAndTheLastGoodScriptStays() throws IOException {
    Program good = edit("main.sieve", "keep;").program();
    ScriptCache.Loaded broken = edit("main.sieve", "keep;\nkep;");
    assertThat(broken.program()).isSameAs(good);
    assertThat(broken.fault().text()).contains("main.sieve:2:1", "last good version");
    assertThat(edit("main.sieve", "discard;").fault()).isNull();
  }

  @Test
  void aFileThatHasBecomeEmptyIsAnEditInProgress() throws IOException {
    edit("part.sieve", "discard;");
    Program good = edit("main.sieve", "require \"include\"; include \"part\";").program();
    assertThat(edit("part.sieve", "").program()).isSameAs(good);
    assertThat(edit("part.sieve", "stop;").program().sources().values()).contains("stop;");
    assertThat(edit("main.sieve", "").program().sources().values()).contains("stop;");
  }

  @Test
  void aFileThatStaysEmptyIsTakenAsEmpty() throws IOException {
    edit("main.sieve", "discard;");

    clock.advance(Duration.ofMinutes(1));

    assertThat(edit("main.sieve", "").program().sources().values()).containsExactly("");
  }

  @Test
  void anIncludeThatAppearsIsTakenIn() throws IOException {
    edit("main.sieve", "require \"include\"; include :optional \"part\";");
    assertThat(edit("part.sieve", "discard;").program().sources().values()).contains("discard;");
  }
}
