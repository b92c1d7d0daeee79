package org.sievewatch.agent.service.status;

import java.util.List;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;

/** How each account's filtering stands. It reads the state alone. */
public record StatusService(ReadOnlyWiring wiring) {
  /** In the order of the settings. */
  public List<StatusView> statuses() {
    return wiring.settings().accounts().stream()
        .map(
            account ->
                StatusView.of(
                    AccountStatus.of(account, wiring.journal(account), wiring.clock().instant())))
        .toList();
  }
}
