package org.sievewatch.engine.compile;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.Site;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.syntax.Source;

/** One compile of a script and of all that it includes. */
public final class Build {
  /** Ends a compile that has found more errors than anyone would read. */
  private static final class Enough extends RuntimeException {}

  private static final int LONG_LINE = 100;
  private static final int LONG_LINES_SHOWN = 3;

  private final Vocabulary vocabulary;
  private final ScriptReader reader;
  private final @Nullable Path personalScripts;
  private final @Nullable Path globalScripts;
  private final List<Diagnostic> diagnostics = new ArrayList<>();
  private final Set<Path> files = new LinkedHashSet<>();
  private final Map<String, String> sources = new LinkedHashMap<>();
  private final Map<Slot<?>, Object> slots = new HashMap<>();
  private final List<Place> rules = new ArrayList<>();
  private final List<Reference> references = new ArrayList<>();
  private final Set<String> headers = new HashSet<>();
  private final List<Function<Surroundings, Collection<String>>> headersRead = new ArrayList<>();
  private final List<Runnable> lastChecks = new ArrayList<>();
  private @Nullable Path mainFile;
  private boolean readsAnyHeader;
  private boolean readsEnvelope;
  private int errors;
  private int warnings;
  private int longLines;
  private long size;

  public Build(
      Vocabulary vocabulary,
      ScriptReader reader,
      @Nullable Path personalScripts,
      @Nullable Path globalScripts) {
    this.reader = reader;
    this.vocabulary = vocabulary;
    this.personalScripts = personalScripts;
    this.globalScripts = globalScripts;
  }

  /** Compiles the main script from a file. */
  public Compilation compile(Path script) {
    mainFile = script;
    try {
      return compile(script.toString(), read(script));
    } catch (IOException e) {
      return refused(script.toString(), unreadable(script, e));
    }
  }

  /** Compiles the main script from memory. */
  public Compilation compile(String name, byte[] script) {
    try {
      return program(name, script);
    } catch (OutOfMemoryError full) {
      return tooLarge(name);
    }
  }

  /** A script within its limits may still outgrow a small heap. What it took is free again here. */
  private Compilation tooLarge(String name) {
    lastChecks.clear();
    slots.clear();
    rules.clear();
    headers.clear();
    sources.clear();
    return refused(
        name,
        new Fault(
            "Java has too little memory to compile this script",
            "give it more, as in JAVA_OPTS=-Xmx512m, or keep long lists in a file for :list"));
  }

  private Compilation refused(String name, Fault fault) {
    Diagnostic error =
        new Diagnostic(true, new Place(name, 1, 1), fault.text(), fault.fix(), "", 0);
    return new Compilation(null, List.of(error), List.copyOf(files));
  }

  private Compilation program(String name, byte[] script) {
    Statement step = Statement.NOTHING;
    try {
      step = unit(name, script);
      lastChecks.forEach(Runnable::run);
    } catch (Enough enough) {
      // The last diagnostic says so.
    }
    List<String> order = List.copyOf(sources.keySet());
    Comparator<Place> byPlace =
        Comparator.<Place>comparingInt(place -> order.indexOf(place.file()))
            .thenComparingInt(Place::line)
            .thenComparingInt(Place::column);
    diagnostics
        .subList(0, diagnostics.size() - (errors > Limits.DIAGNOSTICS ? 1 : 0))
        .sort(Comparator.comparing(Diagnostic::place, byPlace));
    Set<String> named = Set.copyOf(headers);
    headersRead.add(surroundings -> named);
    Program program =
        new Compiled(
            step,
            new Site.Start(new Place(name, 1, 1), new Reason(name, 1, "", "")),
            readsAnyHeader ? null : List.copyOf(headersRead),
            readsEnvelope,
            List.copyOf(rules),
            List.copyOf(references),
            Collections.unmodifiableMap(sources));
    return new Compilation(
        errors > 0 ? null : program, List.copyOf(diagnostics), List.copyOf(files));
  }

  /** Compiles another script as part of this program; null if there is no such file. */
  public @Nullable Statement include(Path script) {
    if (sources.size() >= Limits.INCLUDES) {
      throw new Fault("more than " + Limits.INCLUDES + " scripts include each other");
    }
    try {
      byte[] octets = read(script);
      if (size + octets.length > Limits.PROGRAM_SIZE) {
        throw new Fault(
            "the scripts hold more than " + (Limits.PROGRAM_SIZE >> 20) + " MiB in all");
      }
      return unit(script.toString(), octets);
    } catch (NoSuchFileException e) {
      return null;
    } catch (IOException e) {
      throw unreadable(script, e);
    }
  }

  /** Whether there is such a script. One that cannot be read counts, so that its fault is told. */
  public boolean exists(Path script) {
    files.add(script);
    try {
      reader.open(script).close();
      return true;
    } catch (IOException e) {
      return !(e instanceof NoSuchFileException);
    }
  }

  public @Nullable Path mainFile() {
    return mainFile;
  }

  public @Nullable Path personalScripts() {
    return personalScripts;
  }

  public @Nullable Path globalScripts() {
    return globalScripts;
  }

  /** An extension's own state for this compile. */
  public <T> T state(Slot<T> slot) {
    return slot.in(slots);
  }

  private Statement unit(String name, byte[] script) {
    size += script.length;
    if (script.length > Limits.SCRIPT_SIZE) {
      String problem = "the script is larger than " + (Limits.SCRIPT_SIZE >> 20) + " MiB";
      String fix = "keep long lists of addresses in a file, and test them with :list";
      report(new Diagnostic(true, new Place(name, 1, 1), problem, fix, "", 0));
      return Statement.NOTHING;
    }
    Source source = new Source(name, script);
    sources.put(name, source.text());
    return new Compiler(new Unit(this, source, vocabulary)).script();
  }

  private byte[] read(Path script) throws IOException {
    files.add(script);
    try (InputStream in = reader.open(script)) {
      return in.readNBytes(Limits.SCRIPT_SIZE + 1);
    }
  }

  private static Fault unreadable(Path script, IOException cause) {
    if (cause instanceof NoSuchFileException) {
      return new Fault("there is no file " + script, "check the script's path");
    }
    return cause instanceof AccessDeniedException
        ? new Fault("cannot read " + script + ": permission denied", "check its owner and mode")
        : new Fault("cannot read " + script + ": " + cause.getMessage(), "name a script's file");
  }

  void report(Diagnostic diagnostic) {
    if (diagnostics.contains(diagnostic) || diagnostics.contains(diagnostic.withoutLine())) {
      return;
    }
    if ((diagnostic.isError() ? ++errors : ++warnings) <= Limits.DIAGNOSTICS) {
      boolean bare = diagnostic.line().length() > LONG_LINE && ++longLines > LONG_LINES_SHOWN;
      diagnostics.add(bare ? diagnostic.withoutLine() : diagnostic);
    } else if (diagnostic.isError()) {
      String problem = "there are more errors; these are the first " + Limits.DIAGNOSTICS;
      diagnostics.add(new Diagnostic(true, diagnostic.place(), problem, "", "", 0));
      throw new Enough();
    }
  }

  /** Whether another warning would be shown, and so is worth working out. */
  boolean takesWarnings() {
    return warnings < Limits.DIAGNOSTICS;
  }

  /** Runs a check once every script has been read. */
  void checkLast(Runnable check) {
    lastChecks.add(check);
  }

  void addReference(Reference reference) {
    references.add(reference);
  }

  void addRule(Place rule) {
    rules.add(rule);
  }

  void readsHeaders(Collection<String> names) {
    headers.addAll(names);
  }

  void readsHeaders(Function<Surroundings, Collection<String>> names) {
    headersRead.add(names);
  }

  void readsEnvelope() {
    readsEnvelope = true;
  }

  void readsAnyHeader() {
    readsAnyHeader = true;
  }
}
