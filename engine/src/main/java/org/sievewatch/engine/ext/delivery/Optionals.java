package org.sievewatch.engine.ext.delivery;

import java.util.Optional;
import java.util.function.Function;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Value;

/** The parameters of tags that may be left out. */
final class Optionals {
  private Optionals() {}

  /** The tag's string, parsed as by {@link Arg#as}. */
  static <T> Value<Optional<T>> of(Call call, String tag, Function<Octets, T> parser) {
    return call.has(tag) ? call.arg(tag).as(parser).map(Optional::of) : Value.of(Optional.empty());
  }
}
