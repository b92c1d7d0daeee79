package org.sievewatch.agent.filter.scripts;

import static java.util.Objects.requireNonNull;

import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.files.FileStamp;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.Account;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.compile.ScriptReader;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Program;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compiled scripts, shared by all accounts and compiled anew when a file is edited. Safe for many
 * threads.
 */
public final class ScriptCache {
  private static final Logger LOG = LoggerFactory.getLogger(ScriptCache.class);

  /**
   * The last good program, if there has been one, and what is wrong with the script as it is now.
   */
  public record Loaded(
      @Nullable Program program,
      @Nullable Problem fault,
      Map<Path, FileStamp> stamps,
      String digest) {
    /** Throws a {@link Failure} with every fault if there has been no good version. */
    public Program requireProgram() {
      if (program == null) {
        throw new Failure(requireNonNull(fault), null);
      }
      return program;
    }
  }

  private static final Duration SAVING = Duration.ofSeconds(5);

  private record Key(Path script, @Nullable Path globalScripts) {}

  private final Clock clock;

  // Never evicted: the last good program could not be compiled again.
  private final Map<Key, Loaded> loaded = new ConcurrentHashMap<>();

  public ScriptCache(Clock clock) {
    this.clock = clock;
  }

  /**
   * The script's last good version. Throws a {@link Failure} with every fault if there has been
   * none.
   */
  public Program program(Path script, Account account) {
    return load(script, account).requireProgram();
  }

  public Loaded load(Path script, Account account) {
    return loaded.compute(new Key(script, account.globalScripts().orElse(null)), this::refresh);
  }

  private Loaded refresh(Key key, @Nullable Loaded last) {
    // Stamped before they are read, so that an edit in between shows next time.
    Map<Path, FileStamp> now = new HashMap<>();
    now.put(key.script(), FileStamp.of(key.script()));
    if (last != null) {
      last.stamps().keySet().forEach(file -> now.computeIfAbsent(file, FileStamp::of));
      if (now.equals(last.stamps())
          || (last.program() != null && beingEdited(last.stamps(), now))) {
        return last;
      }
    }
    Compilation compiled =
        Language.compile(
            key.script(),
            key.globalScripts(),
            ActiveScript.isNone(key.script())
                ? none -> InputStream.nullInputStream()
                : ScriptReader.FILES);
    compiled.files().forEach(file -> now.computeIfAbsent(file, FileStamp::of));
    now.keySet().removeIf(file -> !file.equals(key.script()) && !compiled.files().contains(file));
    if (compiled.program() != null) {
      if (last != null) {
        logEdits(last.stamps(), now);
      }
      return new Loaded(compiled.program(), null, now, ScriptVersions.digest(compiled.program()));
    }
    Program good = last == null ? null : last.program();
    String faults =
        compiled.diagnostics().stream()
            .filter(Diagnostic::isError)
            .map(Diagnostic::render)
            .collect(Collectors.joining("\n"));
    String result =
        good == null
            ? "no mail is touched until it is fixed"
            : "the last good version is still used";
    return new Loaded(
        good,
        new Problem(
            Problem.Severity.FAILED,
            "script " + faults,
            "the script does not compile; " + result + ".\n" + faults),
        now,
        last == null ? "" : last.digest());
  }

  private static void logEdits(Map<Path, FileStamp> before, Map<Path, FileStamp> now) {
    now.forEach(
        (file, stamp) -> {
          if (before.containsKey(file) && !stamp.equals(before.get(file))) {
            LOG.info(
                stamp.size() == 0
                    ? "{} has stayed empty, so its rules are no longer used"
                    : "{} has been edited, and the new version is now used",
                file);
          }
        });
  }

  /** Editors empty a file before they write it. One that stays empty is meant to be. */
  private boolean beingEdited(Map<Path, FileStamp> before, Map<Path, FileStamp> now) {
    return now.entrySet().stream()
        .anyMatch(
            file ->
                file.getValue().size() == 0
                    && before.getOrDefault(file.getKey(), file.getValue()).size() > 0
                    && Duration.between(
                                requireNonNull(file.getValue().modified()).toInstant(),
                                clock.instant())
                            .abs()
                            .compareTo(SAVING)
                        < 0);
  }
}
