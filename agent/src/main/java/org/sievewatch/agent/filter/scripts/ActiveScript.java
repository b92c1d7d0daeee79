package org.sievewatch.agent.filter.scripts;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.Account;

/**
 * Which script filters an account's new mail. It is the configured one, unless an editor has chosen
 * another over ManageSieve. The choice is a file beside the scripts, so that commands without a
 * state see it, and so does every node that shares the folder.
 */
public final class ActiveScript {
  /** The folder, beside the scripts, that holds the choice and the earlier versions. */
  public static final String OWN_FOLDER = ".sievewatch";

  private static final String NONE = "(no active script)";

  private ActiveScript() {}

  /** Empty if an editor has switched filtering off. */
  public static Optional<Path> of(Account account) {
    if (!account.editing().allowed()) {
      return Optional.of(account.script());
    }
    Path choice = choiceFile(account);
    try {
      String name = new String(Files.readAllBytes(choice), UTF_8).lines().findFirst().orElse("");
      Path script = account.script().resolveSibling(name);
      if (!name.isEmpty() && !name.equals(String.valueOf(script.getFileName()))) {
        throw unreadable(choice, "it must hold a file's name, without a path");
      }
      return name.isEmpty() ? Optional.empty() : Optional.of(script);
    } catch (NoSuchFileException neverChosen) {
      return Optional.of(account.script());
    } catch (IOException failed) {
      throw unreadable(choice, Failure.reason(failed));
    } catch (InvalidPathException failed) {
      throw unreadable(choice, "it holds no file name that this system and locale allow");
    }
  }

  /** What to ask {@link ScriptCache} for. With none active, that gives a program without rules. */
  public static Path toRun(Account account) {
    return of(account).orElse(account.script().resolveSibling(NONE));
  }

  /** A sweep without a script of its own runs the account's, which is the active one. */
  public static Path forSweep(Path script, Account account) {
    return script.equals(account.script()) ? toRun(account) : script;
  }

  /** Whether this is what {@link #toRun} gives with no script active. */
  public static boolean isNone(Path script) {
    return script.endsWith(NONE);
  }

  /**
   * Holds the active script's file name, or nothing. It is named after the configured script, so a
   * change of {@code script} in the configuration takes effect whatever was chosen before.
   */
  public static Path choiceFile(Account account) {
    return account
        .script()
        .resolveSibling(OWN_FOLDER)
        .resolve(account.script().getFileName() + ".active");
  }

  private static Failure unreadable(Path choice, String why) {
    String text =
        "cannot tell from "
            + choice
            + " which script is active: "
            + why
            + ". Fix that, or delete the file to go back to the configured script.";
    return new Failure(Problem.Severity.FAILED, text, text, null);
  }
}
