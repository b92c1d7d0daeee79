package org.sievewatch.agent.adapter.state;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.ports.Sleeper;

/**
 * Locks on single octets of one file, which the system drops when the process dies.
 *
 * <p>POSIX also drops them all when the process closes any descriptor of that file. So a process
 * has one channel for each file, and never blocks on it, since an interrupt would close it.
 */
final class LockFile implements AutoCloseable {
  private static final Map<Path, LockFile> OPEN = new HashMap<>();

  private final Path path;
  private final FileChannel channel;
  private final @Nullable Object identity;
  private int users;

  private LockFile(Path path) throws IOException {
    this.path = path;
    this.channel = FileChannel.open(path, StandardOpenOption.WRITE);
    this.identity = identity(path);
  }

  private static @Nullable Object identity(Path path) throws IOException {
    return Files.readAttributes(path, java.nio.file.attribute.BasicFileAttributes.class).fileKey();
  }

  /** {@code path} must be real, without links. */
  static LockFile open(Path path) throws IOException {
    synchronized (OPEN) {
      LockFile file = OPEN.get(path);
      if (file == null) {
        PrivateFiles.createIfMissing(path);
        file = new LockFile(path);
        OPEN.put(path, file);
      }
      file.users++;
      return file;
    }
  }

  /** If the file has been removed, another process can take the same locks on a new one. */
  boolean inPlace() throws IOException {
    return Files.exists(path) && Objects.equals(identity, identity(path));
  }

  Optional<FileLock> tryLock(long key) throws IOException {
    return tryLock(key, 1);
  }

  /** Takes every lock with a lower key at once, unless one of them is held. */
  Optional<FileLock> tryLockAllBelow(long key) throws IOException {
    return tryLock(0, key);
  }

  FileLock await(long key) throws IOException {
    Optional<FileLock> lock = tryLock(key);
    while (lock.isEmpty()) {
      Sleeper.REAL.sleep(Duration.ofMillis(10));
      lock = tryLock(key);
    }
    return lock.get();
  }

  private Optional<FileLock> tryLock(long first, long count) throws IOException {
    try {
      return Optional.ofNullable(channel.tryLock(first, count, false));
    } catch (OverlappingFileLockException heldInThisProcess) {
      return Optional.empty();
    }
  }

  @Override
  public void close() throws IOException {
    synchronized (OPEN) {
      if (--users == 0) {
        OPEN.remove(path);
        channel.close();
      }
    }
  }
}
