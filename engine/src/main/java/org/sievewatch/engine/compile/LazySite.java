package org.sievewatch.engine.compile;

import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.runtime.Site;
import org.sievewatch.engine.syntax.Position;
import org.sievewatch.engine.syntax.Source;

/** A site whose line is cut out only once it decides something, which in a long script few do. */
final class LazySite implements Site {
  private final Source source;
  private final Position at;

  /** Threads may race to set this, harmlessly. */
  private @Nullable Reason reason;

  LazySite(Source source, Position at) {
    this.source = source;
    this.at = at;
  }

  @Override
  public Place place() {
    return new Place(source.name(), at.line(), at.column());
  }

  @Override
  public Reason reason() {
    Reason line = reason;
    if (line == null) {
      line = new Reason(source.name(), at.line(), source.excerpt(at).text(), "");
      reason = line;
    }
    return line;
  }
}
