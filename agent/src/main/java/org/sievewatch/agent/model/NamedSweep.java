package org.sievewatch.agent.model;

import java.util.ArrayList;
import java.util.List;
import org.sievewatch.config.Account;
import org.sievewatch.config.Sweep;

/** A sweep, with the name under which alerts, schedules and {@code status} know it. */
public record NamedSweep(String name, Sweep settings) {
  public static List<NamedSweep> of(Account account) {
    List<NamedSweep> sweeps = new ArrayList<>();
    for (Sweep sweep : account.sweeps()) {
      sweeps.add(new NamedSweep("sweep " + (sweeps.size() + 1) + " of " + sweep.mailbox(), sweep));
    }
    return sweeps;
  }

  /**
   * Where the journal keeps when it last ran. It stays the same when other sweeps are added or
   * removed.
   */
  public String lastRunProperty() {
    return "sweep:"
        + settings.mailbox()
        + "\n"
        + settings.script()
        + "\n"
        + settings.schedule().text()
        + "\n"
        + settings.before().map(Object::toString).orElse("");
  }
}
