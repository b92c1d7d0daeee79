package org.sievewatch.agent.adapter.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Content;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One folder that files are saved in. A file is written under a hidden name, and gets its own only
 * when it is whole and on the disk.
 */
final class SaveFolder {
  private static final Logger LOG = LoggerFactory.getLogger(SaveFolder.class);

  /** The names of the temporary files that this process is writing now. */
  private static final Set<String> IN_USE = ConcurrentHashMap.newKeySet();

  private final Path folder;

  /**
   * How the account's temporary files begin. Only the holder of its pass lock saves, so any other
   * such file was left by a process that was killed.
   */
  private final String temporaryPrefix;

  SaveFolder(Path folder, String account) {
    this.folder = folder;
    this.temporaryPrefix = ".sievewatch-" + Integer.toHexString(account.hashCode()) + "-";
  }

  /**
   * The path of a name in a folder that exists. Under cron's locale Java refuses a name that is not
   * ASCII, but it takes the bytes of a URI as they are. So names are UTF-8 in every locale.
   */
  static Path child(Path folder, String name) throws IOException {
    String base = folder.toUri().toString();
    String escaped = HexFormat.of().withPrefix("%").formatHex(name.getBytes(UTF_8));
    try {
      return Path.of(URI.create(base + (base.endsWith("/") ? "" : "/") + escaped));
    } catch (InvalidPathException refused) {
      throw new IOException("this system does not allow the name", refused);
    }
  }

  /** Returns the name that the content has in the end. */
  String store(String name, Content content) throws IOException {
    SortedSet<Integer> taken = scan(name);
    String temporaryName = temporaryPrefix + UUID.randomUUID() + ".tmp";
    Path temporary = folder.resolve(temporaryName);
    IN_USE.add(temporaryName);
    try {
      try (FileChannel file = PrivateFiles.open(temporary, Set.of(CREATE_NEW, WRITE));
          InputStream in = content.open()) {
        in.transferTo(Channels.newOutputStream(file));
        file.force(true);
      }
      String saved = place(temporary, name, taken);
      // A file that was there already may be from a process that was killed just before this step.
      PrivateFiles.syncFolderOf(temporary);
      return saved;
    } finally {
      IN_USE.remove(temporaryName);
      Files.deleteIfExists(temporary);
    }
  }

  /** Returns the numbers under which the name is in use, and removes what a kill has left. */
  private SortedSet<Integer> scan(String name) throws IOException {
    // The folder's names come decoded by the locale, so ours is compared in the same form.
    String listed = String.valueOf(child(folder, name).getFileName());
    int dot = extensionStart(listed);
    Pattern variants =
        Pattern.compile(
            Pattern.quote(listed.substring(0, dot))
                + "(?: \\(([1-9][0-9]{0,8})\\))?"
                + Pattern.quote(listed.substring(dot)));
    SortedSet<Integer> taken = new TreeSet<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        String other = String.valueOf(entry.getFileName());
        Matcher variant = variants.matcher(other);
        if (variant.matches()) {
          taken.add(variant.group(1) == null ? 1 : Integer.parseInt(variant.group(1)));
        } else if (other.startsWith(temporaryPrefix) && !IN_USE.contains(other)) {
          Files.deleteIfExists(entry);
        }
      }
    } catch (DirectoryIteratorException failed) {
      throw new IOException(Failure.reason(requireNonNull(failed.getCause())), failed);
    }
    return taken;
  }

  private String place(Path temporary, String name, SortedSet<Integer> taken) throws IOException {
    for (int number : taken) {
      if (sameContent(child(folder, numbered(name, number)), temporary)) {
        return numbered(name, number);
      }
    }
    for (int number = 1; ; number++) {
      Path target = child(folder, numbered(name, number));
      // The name can also be taken by another writer, or by a name that differs only in case.
      if (publish(temporary, target) || sameContent(target, temporary)) {
        return numbered(name, number);
      }
    }
  }

  /**
   * False if the name is taken. A rename would replace a file that has just appeared; a link
   * cannot.
   */
  private static boolean publish(Path temporary, Path target) throws IOException {
    try {
      Files.createLink(target, temporary);
    } catch (FileAlreadyExistsException taken) {
      return false;
    } catch (FileSystemException | UnsupportedOperationException noLinks) {
      return rename(temporary, target);
    }
    try {
      // Programs that watch a folder with inotify wait for a file to be closed after writing.
      FileChannel.open(target, WRITE, NOFOLLOW_LINKS).close();
    } catch (IOException taken) {
      LOG.debug("a saved file was taken away at once", taken);
    }
    return true;
  }

  /** For FAT and some network shares, which have no links. Java looks for the target first. */
  private static boolean rename(Path temporary, Path target) throws IOException {
    try {
      Files.move(temporary, target);
      return true;
    } catch (FileAlreadyExistsException taken) {
      return false;
    }
  }

  private static boolean sameContent(Path existing, Path temporary) throws IOException {
    try {
      return Files.isRegularFile(existing, NOFOLLOW_LINKS)
          && Files.size(existing) == Files.size(temporary)
          && Files.mismatch(existing, temporary) < 0;
    } catch (NoSuchFileException | AccessDeniedException goneOrNotOurs) {
      return false;
    }
  }

  private static String numbered(String name, int number) {
    int dot = extensionStart(name);
    return number == 1 ? name : name.substring(0, dot) + " (" + number + ")" + name.substring(dot);
  }

  private static int extensionStart(String name) {
    int dot = name.lastIndexOf('.');
    return dot < 0 ? name.length() : dot;
  }
}
