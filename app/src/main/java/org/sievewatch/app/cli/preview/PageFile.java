package org.sievewatch.app.cli.preview;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.preview.Preview;
import org.sievewatch.agent.service.preview.PreviewPage;

/** Where {@code preview --html} writes. The page holds subjects, so only its owner may read it. */
final class PageFile {
  private static final String OPENING = "<!doctype html";

  private final Path file;

  /** Refuses at once what would fail only after all the mail was read. */
  PageFile(Path given) {
    file = given.toAbsolutePath();
    try {
      if (Files.exists(file) && !replaceable()) {
        throw Failure.misconfigured(
            "--html would replace " + file + ", which is no HTML page. Name another file.");
      }
      Files.delete(draft());
    } catch (IOException failed) {
      throw unwritable(failed);
    }
  }

  private boolean replaceable() throws IOException {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    if (file.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.html?")) {
      return true;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String start = new String(in.readNBytes(OPENING.length()), UTF_8);
      return start.isEmpty() || start.equals(OPENING);
    }
  }

  // A temporary file is created for its owner alone, which a page that was there may not be.
  private Path draft() throws IOException {
    return Files.createTempFile(requireNonNull(file.getParent()), ".sievewatch-", ".tmp");
  }

  Path write(List<Preview> previews, Instant made) {
    try {
      Path draft = draft();
      try {
        try (Writer out =
            new BufferedWriter(new OutputStreamWriter(Files.newOutputStream(draft), UTF_8))) {
          PreviewPage.write(previews, made, out);
        }
        return Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException failed) {
      throw unwritable(failed);
    }
  }

  private Failure unwritable(IOException failed) {
    return Failure.misconfigured(
        "cannot write " + file + ": " + Failure.reason(failed) + ". Give --html another place.");
  }
}
