package org.sievewatch.agent.adapter.files;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.TextFile;
import org.sievewatch.engine.runtime.Surroundings;

/** An account's lists, each as its file last read well. */
public final class AddressBooks {
  private static final long MAX_BYTES = 256L << 20;

  private record Stamp(FileTime modified, long size, @Nullable Object file) {}

  private record Loaded(Stamp stamp, ListMembers members) {}

  private final Map<String, Path> files;
  private final Map<String, Loaded> loaded = new ConcurrentHashMap<>();

  /** Reads nothing until {@link #refresh}. */
  public AddressBooks(Map<String, Path> files) {
    this.files = new TreeMap<>(files);
  }

  /**
   * Reads the files that have changed, and returns what is wrong with those that keep their last
   * good content.
   *
   * @throws Failure if a file cannot be read and never could
   */
  public synchronized List<Problem> refresh() {
    List<Problem> problems = new ArrayList<>();
    files.forEach(
        (name, file) -> {
          try {
            load(name, file);
          } catch (IOException e) {
            String text =
                "cannot read the list \"" + name + "\" from " + file + ": " + Failure.reason(e);
            if (!loaded.containsKey(name)) {
              throw Failure.misconfigured(text + ". Mend the file, or the path that names it.");
            }
            problems.add(
                new Problem(
                    Problem.Severity.NOTICE,
                    "list " + name,
                    text + ". Its last good content stays in force."));
          }
        });
    return problems;
  }

  /** The list of this name, in any case if no name is spelled just so. */
  public Optional<Surroundings.AddressList> list(String name) {
    Loaded exact = loaded.get(name);
    if (exact != null) {
      return Optional.of(exact.members());
    }
    for (Map.Entry<String, Loaded> other : loaded.entrySet()) {
      if (other.getKey().equalsIgnoreCase(name)) {
        return Optional.of(other.getValue().members());
      }
    }
    return Optional.empty();
  }

  private void load(String name, Path file) throws IOException {
    BasicFileAttributes now = Files.readAttributes(file, BasicFileAttributes.class);
    Stamp stamp = new Stamp(now.lastModifiedTime(), now.size(), now.fileKey());
    Loaded last = loaded.get(name);
    if (last != null && last.stamp().equals(stamp)) {
      return;
    }
    if (now.isDirectory()) {
      throw new IOException("it is a folder");
    }
    if (now.size() > MAX_BYTES) {
      throw new IOException("it is larger than " + (MAX_BYTES >> 20) + " MB");
    }
    String text = decode(Files.readAllBytes(file));
    if (text.isBlank() && last != null && !last.members().members().isEmpty()) {
      throw new IOException("it has become empty (to empty a list, leave a # line in it)");
    }
    loaded.put(name, new Loaded(stamp, new ListMembers(ListFormat.entries(text))));
  }

  /** Spreadsheets save Windows-1252. Only the names beside the addresses depend on the guess. */
  private static String decode(byte[] bytes) throws IOException {
    try {
      return TextFile.decode(bytes, "");
    } catch (IOException notUnicode) {
      String text = new String(bytes, Charset.forName("windows-1252"));
      if (text.indexOf('\0') >= 0) {
        throw new IOException("it is not text; save it as plain text", notUnicode);
      }
      return text;
    }
  }
}
