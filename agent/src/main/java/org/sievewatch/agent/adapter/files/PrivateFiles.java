package org.sievewatch.agent.adapter.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;

/** Files that only their owner can read. On Windows they take the rights of the user's folder. */
public final class PrivateFiles {
  private PrivateFiles() {}

  /** Writes a file that must not exist yet, and waits for the disk. */
  public static void create(Path file, String text) throws IOException {
    try (FileChannel channel = open(file, Set.of(CREATE_NEW, WRITE))) {
      ByteBuffer bytes = UTF_8.encode(text);
      while (bytes.hasRemaining()) {
        channel.write(bytes);
      }
      channel.force(true);
    }
  }

  /** Never opens a file that exists: closing it would drop this process's locks on it. */
  public static void createIfMissing(Path file) throws IOException {
    try {
      Files.createFile(file, rights(file, "rw-------"));
    } catch (FileAlreadyExistsException there) {
      return;
    }
  }

  /** Puts a new file in the old one's place in one step, once it is on the disk. */
  public static void replace(Path file, String text) throws IOException {
    Path next = file.resolveSibling(file.getFileName() + ".new");
    Files.deleteIfExists(next);
    create(next, text);
    Files.move(next, file, StandardCopyOption.ATOMIC_MOVE);
    syncFolderOf(file);
  }

  /** Waits until the file's name is on the disk. */
  public static void syncFolderOf(Path file) throws IOException {
    if (isPosix(file)) {
      try (FileChannel folder = FileChannel.open(requireNonNull(file.getParent()))) {
        folder.force(true);
      }
    }
  }

  /** Creates one level, unless something has its name already. */
  static void createFolderIfMissing(Path folder) throws IOException {
    try {
      Files.createDirectory(folder, rights(folder, "rwx------"));
      syncFolderOf(folder);
    } catch (FileAlreadyExistsException there) {
      return;
    }
  }

  public static FileChannel open(Path file, Set<OpenOption> options) throws IOException {
    createFolderOf(file);
    return FileChannel.open(file, options, rights(file, "rw-------"));
  }

  public static void createFolderOf(Path file) throws IOException {
    Path folder = requireNonNull(file.toAbsolutePath().getParent());
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder, rights(file, "rwx------"));
    }
  }

  private static FileAttribute<?>[] rights(Path file, String rights) {
    return isPosix(file)
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(rights))
        }
        : new FileAttribute<?>[0];
  }

  private static boolean isPosix(Path file) {
    return file.getFileSystem().supportedFileAttributeViews().contains("posix");
  }
}
