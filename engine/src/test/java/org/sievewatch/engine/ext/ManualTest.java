package org.sievewatch.engine.ext;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.engine.message.MessageLimits.HEADER_BYTES;
import static org.sievewatch.engine.message.MessageLimits.MESSAGE_BYTES;
import static org.sievewatch.engine.message.MessageLimits.MIME_DEPTH;
import static org.sievewatch.engine.message.MessageLimits.MIME_PARTS;
import static org.sievewatch.engine.message.MessageLimits.PART_HEADER_BYTES;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.sievewatch.engine.runtime.Limits;

/** Holds the manual's tables to the code. */
class ManualTest {
  private static List<String> column(String section, int column) throws IOException {
    return Files.readAllLines(Path.of("../docs/language.md")).stream()
        .dropWhile(line -> !line.equals("## " + section))
        .dropWhile(line -> !line.startsWith("| ---"))
        .skip(1)
        .takeWhile(line -> line.startsWith("|"))
        .map(line -> line.split("\\|")[column].strip().replace("`", ""))
        .toList();
  }

  @Test
  void listsEveryCapability() throws IOException {
    assertThat(column("Capabilities", 1)).isEqualTo(Language.capabilities());
  }

  @Test
  void statesTheLimits() throws IOException {
    assertThat(column("Limits", 2))
        .zipSatisfy(
            List.of(
                mib(Limits.SCRIPT_SIZE) + ", and " + mib(Limits.PROGRAM_SIZE),
                Limits.NESTING,
                Limits.INCLUDES + ", nested " + Limits.INCLUDE_DEPTH,
                Limits.VARIABLES,
                (Limits.VARIABLE_SIZE >> 10) + " KiB",
                "${" + Limits.MATCH_VARIABLES + "}",
                mib(Limits.STRING_SIZE),
                (Limits.PATTERN_SIZE >> 10) + " KiB",
                mib(Limits.PATTERN_MEMORY),
                Limits.MAILBOX_SIZE,
                Limits.FLAGS,
                Limits.ACTIONS + ", of which " + Limits.REDIRECTS,
                Limits.PROGRAM_STARTS,
                Limits.SAVED_FILES,
                Limits.WORK / 1_000_000 + " million steps, and " + Limits.WORK_PER_OCTET,
                mib(HEADER_BYTES),
                MIME_PARTS + ", nested " + MIME_DEPTH + " deep, with " + mib(PART_HEADER_BYTES),
                mib(MESSAGE_BYTES),
                mib(4L * Limits.STRING_SIZE)),
            (stated, limit) ->
                assertThat(stated).matches(Pattern.quote(limit.toString()) + "(\\D.*)?"));
  }

  private static String mib(long octets) {
    return (octets >> 20) + " MiB";
  }
}
