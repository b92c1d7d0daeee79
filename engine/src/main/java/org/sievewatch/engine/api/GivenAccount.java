package org.sievewatch.engine.api;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * The account that a {@link SieveContext} describes. It remembers nothing.
 *
 * @param lists by the {@link GivenList#key} of their names
 */
record GivenAccount(
    @Override Clock clock,
    @Override List<String> addresses,
    List<String> folders,
    @Override List<String> flags,
    Map<String, GivenList> lists)
    implements Surroundings {
  @Override
  public boolean mailboxExists(String name) {
    return name.equalsIgnoreCase("INBOX") || folders.contains(name);
  }

  @Override
  public Optional<AddressList> list(String name) {
    return Optional.ofNullable(lists.get(GivenList.key(name)));
  }

  @Override
  public String howToAddList() {
    return "give it to the run with SieveContext.withList";
  }
}
