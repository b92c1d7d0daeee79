package org.sievewatch.agent.service.editing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.config.Account;
import org.sievewatch.engine.compile.ScriptFileNames;

/**
 * The files behind a {@link ScriptStore}: which name is which file, and how one is replaced.
 *
 * @param ofOthers the scripts that the configuration names only for other accounts
 */
record ScriptFolder(Account account, Path path, Set<Path> ofOthers) {
  /** A file's lock keeps other processes out, but is an error among the threads of one. */
  private static final Object WRITING = new Object();

  /** Work on the files. */
  interface FileWork<T> {
    T run() throws IOException;
  }

  /** False for the folder of global scripts. */
  private boolean hasConfiguredScript() {
    return path.equals(account.script().getParent());
  }

  Path own(String name) {
    return path().resolve(ActiveScript.OWN_FOLDER).resolve(name);
  }

  /** The scripts that exist, by name. */
  SortedMap<String, Path> scripts() throws IOException {
    SortedMap<String, Path> scripts = new TreeMap<>();
    for (Path file : entries(path())) {
      if (isOffered(file)) {
        String name = nameOf(file);
        if (ScriptFileNames.isValid(name)) {
          scripts.merge(name, file, (one, other) -> other.equals(newFile(name)) ? other : one);
        }
      }
    }
    if (hasConfiguredScript() && Files.isRegularFile(account.script())) {
      scripts.put(nameOf(account.script()), account.script());
    }
    return scripts;
  }

  /** A link could lead a ManageSieve client out of the folder, so it is not followed there. */
  private boolean isOffered(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.endsWith(ScriptFileNames.SUFFIX)
        && !name.startsWith(".")
        && !ofOthers.contains(file)
        && Files.isRegularFile(file)
        && !(account.editing().allowed() && Files.isSymbolicLink(file));
  }

  String nameOf(Path file) throws IOException {
    String fileName = String.valueOf(file.getFileName());
    if (ScriptFileNames.isShortened(fileName) && Files.isRegularFile(longName(file))) {
      return new String(Files.readAllBytes(longName(file)), UTF_8);
    }
    return ScriptFileNames.scriptName(fileName);
  }

  /** Where a script of this name goes if it does not exist. */
  Path newFile(String name) {
    return hasConfiguredScript()
            && name.equals(
                ScriptFileNames.scriptName(String.valueOf(account.script().getFileName())))
        ? account.script()
        : path().resolve(ScriptFileNames.fileName(name));
  }

  /** Writes a script. A link stays a link, and what it points to is replaced. */
  void writeScript(String name, Path file, byte[] content, Path rightsOf) throws IOException {
    if (ScriptFileNames.isShortened(String.valueOf(file.getFileName()))) {
      write(longName(file), name.getBytes(UTF_8), rightsOf);
    }
    write(Files.isSymbolicLink(file) ? file.toRealPath() : file, content, rightsOf);
  }

  void deleteScript(Path file) throws IOException {
    Files.delete(file);
    Files.deleteIfExists(longName(file));
  }

  private Path longName(Path file) {
    return own("names").resolve(file.getFileName());
  }

  /** Runs a change while no other thread or process makes one. */
  <T> T locked(FileWork<T> change) throws IOException {
    synchronized (WRITING) {
      Files.createDirectories(own(""));
      try (FileChannel lock =
          FileChannel.open(own("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        lock.lock();
        return change.run();
      }
    }
  }

  /** Replaces a file in one step, once the content is on the disk. */
  static void write(Path file, byte[] content, Path rightsOf) throws IOException {
    Path folder = requireNonNull(file.getParent());
    Files.createDirectories(folder);
    Path next = folder.resolve(".sievewatch-saving");
    boolean posix = file.getFileSystem().supportedFileAttributeViews().contains("posix");
    Files.deleteIfExists(next);
    try {
      try (FileChannel channel =
          PrivateFiles.open(
              next, Set.of(StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE))) {
        ByteBuffer bytes = ByteBuffer.wrap(content);
        while (bytes.hasRemaining()) {
          channel.write(bytes);
        }
        channel.force(true);
      }
      if (posix && Files.exists(rightsOf)) {
        Files.setPosixFilePermissions(next, Files.getPosixFilePermissions(rightsOf));
      }
      Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(next);
    }
    PrivateFiles.syncFolderOf(file);
  }

  static boolean isOccupied(Path file) {
    return Files.exists(file, LinkOption.NOFOLLOW_LINKS);
  }

  /** Sorted; empty if there is no such folder. */
  static List<Path> entries(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return List.of();
    }
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }
}
