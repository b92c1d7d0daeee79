package org.sievewatch.agent.adapter.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Directories;
import org.sievewatch.config.Account;

/** Saves files below the directories that an account's configuration names, and nowhere else. */
public final class SavedFiles implements Directories {
  private static final int LONGEST_NAME = 200;

  private final Account account;

  public SavedFiles(Account account) {
    this.account = account;
  }

  /**
   * Says where the directory is, and writes nothing.
   *
   * @throws Failure if nothing could be saved there
   */
  public String check(String directory) {
    try {
      Path root = root(directory);
      Path existing = Files.exists(root) ? root : requireNonNull(root.getParent());
      if (!Files.isWritable(existing) || !Files.isExecutable(existing)) {
        throw new IOException(
            "this user cannot write to " + existing + "; fix its rights, or choose another folder");
      }
      return root + (existing.equals(root) ? "" : " (the first file will create it)");
    } catch (IOException unusable) {
      throw Failure.misconfigured(unusable.getMessage() + ".");
    }
  }

  @Override
  public String save(String directory, String subfolder, String name, Content content)
      throws IOException {
    Path root = root(directory);
    List<String> levels = subfolder.isEmpty() ? List.of() : List.of(subfolder.split("/", -1));
    for (String level : levels) {
      requireHarmless(level);
    }
    requireHarmless(name);
    try {
      return new SaveFolder(descend(root, levels), account.name()).store(name, content);
    } catch (IOException failed) {
      throw new IOException(
          root
              + (levels.isEmpty() ? "" : "/" + SafeText.line(subfolder))
              + ": "
              + Failure.reason(failed)
              + "; check the folder, its rights and the free space",
          failed);
    }
  }

  private Path root(String directory) throws IOException {
    Path root = account.outlets().directories().get(directory);
    if (root == null) {
      throw new IOException(
          "the configuration names no such directory; add "
              + SafeText.line(directory)
              + " = \"/path/to/it\" under [accounts."
              + account.name()
              + ".directories]");
    }
    if (Files.exists(root, NOFOLLOW_LINKS)) {
      if (!Files.isDirectory(root)) {
        throw new IOException(root + " is not a folder; fix the path under `directories`");
      }
    } else if (!Files.isDirectory(requireNonNull(root.getParent()))) {
      // This may be a disk that is not mounted, and files would be hidden once it is.
      throw new IOException(
          "the folder "
              + root.getParent()
              + " is missing; create or mount it, or fix the path under `directories`");
    }
    return root;
  }

  private static Path descend(Path root, List<String> levels) throws IOException {
    PrivateFiles.createFolderIfMissing(root);
    Path folder = root;
    for (String level : levels) {
      folder = SaveFolder.child(folder, level);
      PrivateFiles.createFolderIfMissing(folder);
      if (!Files.isDirectory(folder, NOFOLLOW_LINKS)) {
        throw new IOException(
            "\""
                + SafeText.line(level)
                + "\" is "
                + (Files.isSymbolicLink(folder)
                    ? "a symbolic link, which is never followed"
                    : "not a folder"));
      }
    }
    return folder;
  }

  private static void requireHarmless(String name) throws IOException {
    if (name.isBlank()
        || name.startsWith(".")
        || name.getBytes(UTF_8).length > LONGEST_NAME
        || name.chars().anyMatch(c -> c == '/' || c == '\\' || Character.isISOControl(c))) {
      throw new IOException(
          "\""
              + SafeText.line(name)
              + "\" cannot be the name of a file or a subfolder; use at most "
              + LONGEST_NAME
              + " bytes, with no dot at the start, and no slash or control character");
    }
  }
}
