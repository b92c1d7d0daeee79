package org.sievewatch.engine.compile;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Site;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.syntax.Faults;
import org.sievewatch.engine.syntax.Position;
import org.sievewatch.engine.syntax.Source;

/** One script while it is compiled. */
final class Unit implements Faults {
  final Build build;
  final Source source;
  final Registry registry;
  final Names names = new Names(this);
  final Map<Slot<?>, Object> slots = new HashMap<>();
  private final Vocabulary vocabulary;
  private @Nullable Hints hints;

  Unit(Build build, Source source, Vocabulary vocabulary) {
    this.build = build;
    this.source = source;
    this.vocabulary = vocabulary;
    this.registry = new Registry(vocabulary);
  }

  Hints hints() {
    if (hints == null) {
      hints = new Hints(vocabulary, registry);
    }
    return hints;
  }

  Site site(Position at) {
    return new LazySite(source, at);
  }

  Place place(Position at) {
    return new Place(source.name(), at.line(), at.column());
  }

  /** Reports a fault, and returns what to throw in order to give up the command. */
  Abandoned fail(Position at, Fault fault) {
    error(at, fault);
    return new Abandoned(null);
  }

  void error(Position at, Fault fault) {
    error(at, fault.text(), fault.fix());
  }

  /** Likewise for a word that is unknown, which with {@code ihave} is no error yet. */
  Abandoned unknown(Position at, Function<Hints, Fault> explanation) {
    if (!registry.lenient) {
      return fail(at, explanation.apply(hints()));
    }
    Fault fault =
        build.takesWarnings() ? explanation.apply(hints()) : new Fault("this word is unknown");
    warning(at, fault.text(), fault.fix());
    return new Abandoned(fault);
  }

  @Override
  public void error(Position at, String text, String fix) {
    report(true, at, text, fix);
  }

  @Override
  public void warning(Position at, String text, String fix) {
    report(false, at, text, fix);
  }

  private void report(boolean error, Position at, String text, String fix) {
    Source.Excerpt line = source.excerpt(at);
    build.report(new Diagnostic(error, place(at), text, fix, line.text(), line.caret()));
  }
}
