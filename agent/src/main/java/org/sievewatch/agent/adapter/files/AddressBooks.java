package org.sievewatch.agent.adapter.files;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.TextFile;
import org.sievewatch.engine.runtime.Surroundings;

/** An account's lists, each as its file last read well. */
public final class AddressBooks {
  /** A list that holds nobody. */
  public static final Surroundings.AddressList EMPTY = new ListMembers();

  private static final long MAX_BYTES = 256L << 20;

  private record Loaded(FileStamp stamp, ListMembers members) {}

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
              throw Failure.misconfigured(text + ". Fix the file, or the path that names it.");
            }
            problems.add(
                new Problem(
                    Problem.Severity.NOTICE,
                    "list " + name,
                    text + ". Its last good content is still used."));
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
    FileStamp stamp = new FileStamp(now.size(), now.lastModifiedTime(), now.fileKey());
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
    ListMembers members;
    try {
      members = read(file);
    } catch (OutOfMemoryError tooLarge) {
      // Only the half-read list has grown, and it is dropped here.
      throw new IOException(
          "it does not fit into the "
              + (Runtime.getRuntime().maxMemory() >> 20)
              + " MB of memory that Java may use (raise -Xmx in JAVA_OPTS, or shorten the list)",
          tooLarge);
    }
    if (members.members().isEmpty()
        && last != null
        && !last.members().members().isEmpty()
        && isBlank(file)) {
      throw new IOException("it has become empty (to empty a list, leave a # line in it)");
    }
    loaded.put(name, new Loaded(stamp, members));
  }

  /** Spreadsheets save Windows-1252. Only the names beside the addresses depend on the guess. */
  private static ListMembers read(Path file) throws IOException {
    try {
      return read(file, unicode(file));
    } catch (CharacterCodingException notUnicode) {
      return read(
          file,
          Charset.forName("windows-1252")
              .newDecoder()
              .onUnmappableCharacter(CodingErrorAction.REPLACE));
    }
  }

  private static ListMembers read(Path file, CharsetDecoder decoder) throws IOException {
    ListMembers members = new ListMembers();
    try (BufferedReader text =
        new BufferedReader(new InputStreamReader(Files.newInputStream(file), decoder))) {
      ListFormat.read(text, members::add);
    }
    return members;
  }

  static CharsetDecoder unicode(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return TextFile.charsetOf(in.readNBytes(2)).newDecoder();
    }
  }

  private static boolean isBlank(Path file) throws IOException {
    CharsetDecoder lenient = unicode(file).onMalformedInput(CodingErrorAction.REPLACE);
    try (BufferedReader text =
        new BufferedReader(new InputStreamReader(Files.newInputStream(file), lenient))) {
      return text.lines().allMatch(line -> line.replace("\uFEFF", "").isBlank());
    }
  }
}
