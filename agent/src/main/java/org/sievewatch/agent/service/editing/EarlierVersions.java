package org.sievewatch.agent.service.editing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.service.editing.ScriptStore.EarlierVersion;
import org.sievewatch.engine.compile.ScriptFileNames;

/** What saves and deletions have replaced: a folder for each script, and a plain file for each. */
record EarlierVersions(Path root, Clock clock) {
  static final int NEWEST = 50;
  static final int DAYS = 50;
  static final int DELETED_SCRIPTS = 100;

  private static final DateTimeFormatter ID =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH-mm-ss.SSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  /** The newest first. */
  List<EarlierVersion> of(Path script) throws IOException {
    List<EarlierVersion> versions = new ArrayList<>();
    for (Path file : ScriptFolder.entries(folder(script))) {
      String id = ScriptFileNames.scriptName(String.valueOf(file.getFileName()));
      time(id).ifPresent(replaced -> versions.add(new EarlierVersion(id, replaced, file)));
    }
    versions.sort(Comparator.comparing(EarlierVersion::replaced).reversed());
    return versions;
  }

  void keep(Path script, byte[] content) throws IOException {
    List<EarlierVersion> before = of(script);
    Instant now = clock.instant();
    // The names must stay in order when two saves share a millisecond, or the clock is set back.
    if (!before.isEmpty() && now.isBefore(before.get(0).replaced().plusMillis(1))) {
      now = before.get(0).replaced().plusMillis(1);
    }
    ScriptFolder.write(
        folder(script).resolve(ID.format(now) + ScriptFileNames.SUFFIX), content, script);
    thinOut(of(script));
  }

  /**
   * Some editors save at every click, which would soon push out the text that a person wrote. So
   * the first version of each day stays longer, and the very first stays.
   */
  private static void thinOut(List<EarlierVersion> versions) throws IOException {
    int days = 0;
    for (int i = NEWEST; i < versions.size() - 1; i++) {
      boolean firstOfItsDay = !day(versions.get(i)).equals(day(versions.get(i + 1)));
      if (!firstOfItsDay || ++days > DAYS) {
        Files.deleteIfExists(versions.get(i).file());
      }
    }
  }

  void move(Path script, Path renamed) throws IOException {
    for (EarlierVersion version : of(script)) {
      Path target = folder(renamed).resolve(version.file().getFileName());
      Files.createDirectories(folder(renamed));
      if (!Files.exists(target)) {
        Files.move(version.file(), target);
      }
    }
    removeIfEmpty(folder(script));
  }

  /** Bounds what is kept of scripts that are not among {@code present}. */
  void forgetOldestDeleted(Set<Path> present) throws IOException {
    List<List<EarlierVersion>> deleted = new ArrayList<>();
    for (Path folder : ScriptFolder.entries(root)) {
      if (present.stream().noneMatch(script -> folder(script).equals(folder))) {
        deleted.add(of(folder));
      }
    }
    deleted.removeIf(List::isEmpty);
    deleted.sort(Comparator.comparing(versions -> versions.get(0).replaced()));
    for (int i = 0; i < deleted.size() - DELETED_SCRIPTS; i++) {
      for (EarlierVersion version : deleted.get(i)) {
        Files.deleteIfExists(version.file());
      }
      removeIfEmpty(deleted.get(i).get(0).file().resolveSibling(""));
    }
  }

  private static void removeIfEmpty(Path folder) throws IOException {
    if (ScriptFolder.entries(folder).isEmpty()) {
      Files.deleteIfExists(folder);
    }
  }

  private Path folder(Path script) {
    return root.resolve(script.getFileName());
  }

  private static LocalDate day(EarlierVersion version) {
    return LocalDate.ofInstant(version.replaced(), ZoneOffset.UTC);
  }

  private static Optional<Instant> time(String id) {
    try {
      return Optional.of(ID.parse(id, Instant::from));
    } catch (DateTimeParseException someoneElses) {
      return Optional.empty();
    }
  }
}
