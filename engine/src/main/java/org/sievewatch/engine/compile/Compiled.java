package org.sievewatch.engine.compile;

import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.RuleTracer;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Site;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Surroundings;

/** The program that a {@link Build} yields. */
record Compiled(
    Statement script,
    Site start,
    @Nullable List<Function<Surroundings, Collection<String>>> headersRead,
    boolean readsEnvelope,
    List<Place> rules,
    List<Reference> references,
    Map<String, String> sources)
    implements Program {
  @Override
  public Outcome run(Message message, Envelope envelope, Surroundings surroundings) {
    return ScriptRun.execute(script, start, message, envelope, surroundings, null);
  }

  @Override
  public Outcome run(
      Message message, Envelope envelope, Surroundings surroundings, RuleTracer tracer) {
    return ScriptRun.execute(script, start, message, envelope, surroundings, tracer);
  }

  @Override
  public Optional<Set<String>> headers(Surroundings surroundings) {
    if (headersRead == null) {
      return Optional.empty();
    }
    Set<String> names = new TreeSet<>();
    for (Function<Surroundings, Collection<String>> read : headersRead) {
      for (String name : read.apply(surroundings)) {
        if (Field.isName(name)) {
          names.add(name.toLowerCase(Locale.ROOT));
        }
      }
    }
    return Optional.of(names);
  }
}
