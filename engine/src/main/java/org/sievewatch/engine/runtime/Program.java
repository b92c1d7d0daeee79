package org.sievewatch.engine.runtime;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

/** A compiled script with its includes: immutable, and safe to run from many threads. */
public interface Program {
  /** Decides. Throws nothing but {@link Unavailable} and what {@code surroundings} throws. */
  Outcome run(Message message, Envelope envelope, Surroundings surroundings);

  /** The same, and the tracer hears what becomes of its rule. */
  Outcome run(Message message, Envelope envelope, Surroundings surroundings, RuleTracer tracer);

  /** The header fields that a run may read, in lower case; empty if that cannot be known. */
  Optional<Set<String>> headers(Surroundings surroundings);

  /** Whether a run, or an action that it chooses, may read the envelope. All that send do. */
  boolean readsEnvelope();

  /** Every {@code if}, {@code elsif} and {@code else} branch, in script order. */
  List<Place> rules();

  /** What it needs from the configuration, in script order. */
  List<Reference> references();

  /** The text of each script by {@link Place#file}, the main one first. */
  Map<String, String> sources();
}
