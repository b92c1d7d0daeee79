package org.sievewatch.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** The archive with its own Java, unpacked and linked to as the manual says. */
@EnabledOnOs(OS.LINUX)
class RuntimeArchiveTest extends BundledJavaContract {
  @Override
  Installed install(Path folder) throws Exception {
    Path home = Files.createDirectory(folder.resolve("sievewatch"));
    Path archive = BUILT.resolve(BUNDLE + ".tar.gz");
    Launch unpacked =
        Launch.run(user, env, "tar", "xzf", archive, "--strip-components=1", "-C", home);
    assertThat(unpacked).isEqualTo(new Launch(0, "", ""));
    Path link = Files.createSymbolicLink(folder.resolve("link"), home.resolve("bin/sievewatch"));
    return new Installed(link, home, home.resolve("share"), home.resolve("THIRD-PARTY.txt"));
  }

  @Test
  void aRuntimeThatCannotRunIsNamed() throws Exception {
    Path copy = user.resolve("copy");
    Files.createDirectories(copy.resolve("runtime"));
    Launch.run(user, env, "cp", "-R", installed.home().resolve("bin"), copy);

    Launch result = Launch.run(user, env, copy.resolve("bin/sievewatch"));

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("runtime/bin/java is missing");
  }
}
