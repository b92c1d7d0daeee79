package org.sievewatch.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Looks at the files of an unpacked package. */
final class Contents {
  private static final Pattern LICENSED =
      Pattern.compile("(?m)^(\\S+\\.jar)\n  Library: \\S+\n  Licence: \\S");

  private Contents() {}

  static List<Path> files(Path root) throws IOException {
    try (Stream<Path> all = Files.walk(root)) {
      return all.filter(Files::isRegularFile).map(root::relativize).sorted().toList();
    }
  }

  /** The notice must give a licence for each jar that is not ours, and name no other jar. */
  static void checkLicences(String notice, Path lib) throws IOException {
    assertThat(LICENSED.matcher(notice).results().map(found -> found.group(1)))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            files(lib).stream()
                .map(Path::toString)
                .filter(name -> !name.startsWith("sievewatch-"))
                .toList());
  }
}
