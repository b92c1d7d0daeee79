package org.sievewatch.agent.service.lists;

import java.util.Map;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;

/** What is on the lists. It reads the state and the lists' files, and no server. */
public record ListService(ReadOnlyWiring wiring) {
  /** A learned list's members by address, and a file's in its own order. */
  public Stream<MemberView> members(NamedList list) {
    Account account = list.account();
    if (list.file().isEmpty()) {
      return wiring.journal(account).lists().members(list.name()).stream()
          .map(member -> MemberView.of(account, member, null));
    }
    AddressBooks books = new AddressBooks(Map.of(list.name(), list.file().get()));
    books.refresh();
    return books.list(list.name()).orElseThrow().members().stream()
        .map(address -> MemberView.inFile(account, list.name(), address, null));
  }
}
