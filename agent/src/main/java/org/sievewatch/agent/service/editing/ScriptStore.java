package org.sievewatch.agent.service.editing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.editing.ScriptRefusal.Kind;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.ScriptFileNames;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Program;

/**
 * One account's scripts: its configured one, and the {@code .sieve} files beside that, less those
 * that other accounts are configured with. The files are the truth, so nothing is cached, and
 * threads and processes may share them.
 *
 * <p>A method throws a {@link ScriptRefusal} for a request that cannot be met, and a plain {@link
 * Failure} if a file cannot be read or written.
 */
public final class ScriptStore {
  /** Bytes in a script. */
  public static final int LARGEST_SCRIPT = Limits.SCRIPT_SIZE;

  /** No script is added to a folder that holds this many. */
  public static final int MOST_SCRIPTS = 100;

  /**
   * A script that exists.
   *
   * @param configured whether the configuration names it
   */
  public record ListedScript(String name, Path file, boolean active, boolean configured) {}

  /** What a script held until a save or its deletion. */
  public record EarlierVersion(String id, Instant replaced, Path file) {}

  private final Account account;
  private final Set<Path> configured;
  private final ScriptFolder folder;
  private final EarlierVersions versions;

  public ScriptStore(Settings settings, Account account, Clock clock) {
    this(settings, account, requireNonNull(account.script().getParent()), clock);
  }

  /** The scripts for {@code include :global}, compiled as this account would run them. */
  public static ScriptStore global(Settings settings, Account account, Clock clock) {
    Path folder =
        account
            .globalScripts()
            .orElseThrow(() -> Failure.misconfigured("the account has no `global_scripts`."));
    return new ScriptStore(settings, account, folder, clock);
  }

  private ScriptStore(Settings settings, Account account, Path path, Clock clock) {
    this.account = account;
    this.configured =
        Stream.concat(Stream.of(account), settings.accounts().stream())
            .flatMap(each -> ScriptService.configuredScripts(each).stream())
            .collect(Collectors.toSet());
    List<Path> own = ScriptService.configuredScripts(account);
    this.folder =
        new ScriptFolder(
            account,
            path,
            configured.stream().filter(file -> !own.contains(file)).collect(Collectors.toSet()));
    this.versions = new EarlierVersions(folder.own("versions"), clock);
  }

  /** By name. */
  public List<ListedScript> list() {
    Path active = ActiveScript.toRun(account);
    return reading(folder::scripts).entrySet().stream()
        .map(
            script ->
                new ListedScript(
                    script.getKey(),
                    script.getValue(),
                    script.getValue().equals(active),
                    configured.contains(script.getValue())))
        .toList();
  }

  /** The name of the script that filters new mail, whose file may be missing; empty if none. */
  public Optional<String> active() {
    return ActiveScript.of(account).map(file -> reading(() -> folder.nameOf(file)));
  }

  /** The name of the script in this file, as for a diagnostic's place; empty if it is not here. */
  public Optional<String> nameOf(Path file) {
    return reading(folder::scripts).entrySet().stream()
        .filter(script -> script.getValue().equals(file))
        .map(Map.Entry::getKey)
        .findFirst();
  }

  public StoredScript read(String name) {
    return reading(() -> content(existing(name)));
  }

  /** Compiles a text as the script of this name, with its includes. It changes nothing. */
  public CompiledDraft compile(String name, byte[] text) {
    Path file = fileOf(name);
    return compile(file, file, text);
  }

  /** The same for a text that has no name. */
  public CompiledDraft compile(byte[] text) {
    Path file = folder.path().resolve("script");
    return compile(file, file, text);
  }

  /**
   * Compiles the active script as it would be if this one had this text; empty if none is active.
   */
  public Optional<CompiledDraft> compileWithinActive(String name, byte[] text) {
    return ActiveScript.of(account).map(main -> compile(main, fileOf(name), text));
  }

  /** The active script as it is saved; empty if there is none, or it does not compile. */
  public Optional<Program> activeProgram() {
    return ActiveScript.of(account)
        .map(main -> Language.compile(main, account.globalScripts().orElse(null)).program());
  }

  private CompiledDraft compile(Path main, Path draft, byte[] text) {
    Compilation compiled =
        Language.compile(
            main,
            account.globalScripts().orElse(null),
            file ->
                file.equals(draft) ? new ByteArrayInputStream(text) : Files.newInputStream(file));
    return new CompiledDraft(
        draft, compiled.program(), ScriptService.diagnostics(compiled, main, List.of(account)));
  }

  /** Throws what a save of this size would throw, before any text is read. */
  public void checkRoom(String name, long size) {
    Path file = fileOf(name);
    if (size > LARGEST_SCRIPT) {
      throw tooLarge();
    }
    Map<String, Path> scripts = reading(folder::scripts);
    if (!scripts.containsKey(name)) {
      checkFree(name, file);
      if (scripts.size() >= MOST_SCRIPTS) {
        throw new ScriptRefusal(
            Kind.TOO_MANY, "there is room for " + MOST_SCRIPTS + " scripts. Delete one first.");
      }
    }
  }

  /**
   * Saves a text if it compiles, and keeps what it replaces.
   *
   * @param expectedVersion the token from {@link #read}, or {@link StoredScript#ABSENT} for a new
   *     script; null to replace whatever is there
   */
  public SaveResult save(String name, byte[] text, @Nullable String expectedVersion) {
    checkRoom(name, text.length);
    CompiledDraft draft = compile(name, text);
    if (!draft.canBeSaved()) {
      return new SaveResult.Faulty(draft);
    }
    return changing(
        () -> {
          checkRoom(name, text.length);
          Path file = fileOf(name);
          Optional<StoredScript> old =
              Files.exists(file) ? Optional.of(content(file)) : Optional.empty();
          if (old.isEmpty() || !Arrays.equals(old.get().bytes(), text)) {
            if (expectedVersion != null
                && !expectedVersion.equals(
                    old.map(StoredScript::version).orElse(StoredScript.ABSENT))) {
              return new SaveResult.ChangedMeanwhile(old);
            }
            if (old.isPresent()) {
              versions.keep(file, old.get().bytes());
            }
            folder.writeScript(name, file, text, old.isPresent() ? file : account.script());
          }
          return new SaveResult.Saved(new StoredScript(text).version(), draft);
        });
  }

  /** The newest first. A deleted script has them too. */
  public List<EarlierVersion> versions(String name) {
    return reading(() -> versions.of(fileOf(name)));
  }

  public StoredScript readVersion(String name, String id) {
    EarlierVersion version =
        versions(name).stream()
            .filter(each -> each.id().equals(id))
            .findFirst()
            .orElseThrow(
                () ->
                    new ScriptRefusal(
                        Kind.NO_SUCH_SCRIPT,
                        "the script " + Fault.quote(name) + " has no such earlier version."));
    return reading(() -> content(version.file()));
  }

  /** Its content stays as an earlier version. */
  public void delete(String name) {
    changing(
        () -> {
          Path file = existing(name);
          if (file.equals(ActiveScript.toRun(account))) {
            throw new ScriptRefusal(
                Kind.ACTIVE, Fault.quote(name) + " is active. Activate another script first.");
          }
          checkNotConfigured(name, file, "deleted");
          versions.keep(file, content(file).bytes());
          folder.deleteScript(file);
          versions.forgetOldestDeleted(Set.copyOf(folder.scripts().values()));
          return file;
        });
  }

  /** An active script stays active, and the earlier versions go with it. */
  public void rename(String name, String newName) {
    changing(
        () -> {
          Path file = existing(name);
          Path renamed = fileOf(newName);
          checkFree(newName, renamed);
          checkNotConfigured(name, file, "renamed");
          // Both files exist for a moment, so a crash never leaves the active script missing.
          folder.writeScript(newName, renamed, content(file).bytes(), file);
          if (file.equals(ActiveScript.toRun(account))) {
            choose(String.valueOf(renamed.getFileName()));
          }
          versions.move(file, renamed);
          folder.deleteScript(file);
          return renamed;
        });
  }

  /** Makes a script the active one, if the result {@link CompiledDraft#canBeSaved}. */
  public CompiledDraft activate(String name) {
    checkChoiceAllowed();
    return changing(
        () -> {
          Path file = existing(name);
          CompiledDraft script = compile(file, file, content(file).bytes());
          if (script.canBeSaved()) {
            choose(String.valueOf(file.getFileName()));
          }
          return script;
        });
  }

  /** Leaves no script active, so that all new mail is kept. */
  public void deactivate() {
    checkChoiceAllowed();
    changing(() -> choose(""));
  }

  private Path choose(String fileName) throws IOException {
    Path choice = ActiveScript.choiceFile(account);
    ScriptFolder.write(choice, (fileName + "\n").getBytes(UTF_8), account.script());
    return choice;
  }

  private void checkChoiceAllowed() {
    if (!account.editing().allowed()) {
      throw new ScriptRefusal(
          Kind.CONFIGURED,
          "without `managesieve = true`, the active script is the one that `script` names. Change"
              + " that in the configuration.");
    }
  }

  private void checkNotConfigured(String name, Path file, String done) {
    if (configured.contains(file)) {
      throw new ScriptRefusal(
          Kind.CONFIGURED,
          "sievewatch's configuration names "
              + Fault.quote(name)
              + ", so it cannot be "
              + done
              + ". Change the configuration first.");
    }
  }

  /** The file may also be a link, a folder, or a script whose name differs only in case. */
  private static void checkFree(String name, Path file) {
    if (ScriptFolder.isOccupied(file)) {
      throw new ScriptRefusal(
          Kind.NAME_TAKEN, "the name " + Fault.quote(name) + " is taken. Choose another.");
    }
  }

  private Path existing(String name) throws IOException {
    Path file = folder.scripts().get(name);
    if (file == null) {
      throw new ScriptRefusal(Kind.NO_SUCH_SCRIPT, "there is no script " + Fault.quote(name) + ".");
    }
    return file;
  }

  /** The file that a script of this name has, or would have. */
  public Path fileOf(String name) {
    if (!ScriptFileNames.isValid(name)) {
      throw new ScriptRefusal(
          Kind.BAD_NAME,
          "a script's name has 1 to "
              + ScriptFileNames.LONGEST_NAME
              + " characters, and no control character or line break.");
    }
    return reading(folder::scripts).getOrDefault(name, folder.newFile(name));
  }

  private static StoredScript content(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(LARGEST_SCRIPT + 1);
      if (bytes.length > LARGEST_SCRIPT) {
        throw tooLarge();
      }
      return new StoredScript(bytes);
    }
  }

  private static ScriptRefusal tooLarge() {
    return new ScriptRefusal(
        Kind.TOO_LARGE,
        "a script may hold "
            + (LARGEST_SCRIPT >> 20)
            + " MiB. Keep long lists of addresses in a file, and test them with :list.");
  }

  private <T> T reading(ScriptFolder.FileWork<T> work) {
    try {
      return work.run();
    } catch (IOException failed) {
      throw failure("read", failed);
    }
  }

  private <T> T changing(ScriptFolder.FileWork<T> work) {
    try {
      return folder.locked(work);
    } catch (IOException failed) {
      throw failure("change", failed);
    }
  }

  private Failure failure(String verb, IOException cause) {
    String text =
        "cannot "
            + verb
            + " the scripts in "
            + folder.path()
            + ": "
            + Failure.reason(cause)
            + ". Check that folder's owner and mode, and the room on its disk.";
    return new Failure(Problem.Severity.FAILED, text, text, cause);
  }
}
