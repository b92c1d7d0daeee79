package org.sievewatch.app.cli.options;

import java.time.Clock;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.When;

/** Reads an option's date, date and time, or age. */
public final class WhenOption {
  private WhenOption() {}

  /** Null if the option was not given. */
  public static @Nullable Instant parse(String option, @Nullable String text, Clock clock) {
    try {
      return text == null ? null : When.parse(text).at(clock);
    } catch (IllegalArgumentException wrong) {
      throw Failure.misconfigured(option + ": " + wrong.getMessage());
    }
  }
}
