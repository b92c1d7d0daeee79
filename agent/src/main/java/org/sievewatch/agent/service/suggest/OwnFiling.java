package org.sievewatch.agent.service.suggest;

import java.time.Clock;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.Envelopes;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.Surroundings;

/** What sievewatch has filed in an account, and what its script would file. */
final class OwnFiling implements Surroundings {
  private final Account account;
  private final JournalReader journal;
  private final Program program;
  private final FolderNames names;
  private final Clock clock;
  private final AddressBooks lists;
  private final Envelopes envelopes;

  OwnFiling(
      Account account, JournalReader journal, Program program, FolderNames names, Clock clock) {
    this.account = account;
    this.journal = journal;
    this.program = program;
    this.names = names;
    this.clock = clock;
    this.lists = new AddressBooks(account.lists());
    this.envelopes = Envelopes.of(account);
    lists.refresh();
  }

  /** The header fields that this needs; empty for all. */
  Optional<Set<String>> fields() {
    return program
        .headers(this)
        .map(
            read ->
                Stream.of(read, Identity.FIELDS, envelopes.fields())
                    .flatMap(Collection::stream)
                    .collect(Collectors.toSet()));
  }

  /** These messages, without those that sievewatch put into this folder. */
  List<FetchedMessage> byOwner(String folder, List<FetchedMessage> page) {
    List<String> identities = page.stream().map(fetched -> identity(folder, fetched)).toList();
    Map<String, List<Entry>> known = journal.known(identities);
    return IntStream.range(0, page.size())
        .filter(
            i ->
                known.getOrDefault(identities.get(i), List.of()).stream()
                    .noneMatch(entry -> filed(entry, folder)))
        .mapToObj(page::get)
        .toList();
  }

  private String identity(String folder, FetchedMessage fetched) {
    MessageRef ref = new MessageRef(folder, 0, fetched.uid());
    return Identity.snapshot(
            fetched, Identity.header(fetched), !account.quirks().inexactSize(), ref, 0)
        .identity();
  }

  private static boolean filed(Entry entry, String folder) {
    return entry.decision().kind() != Decision.Kind.UNDO && entry.destinations().contains(folder);
  }

  /** Whether the script takes this message out of the inbox. No body is fetched to find out. */
  boolean handles(Message header) {
    try {
      return program.run(header, envelopes.read(header), this).actions().stream()
          .noneMatch(action -> action instanceof Action.Keep);
    } catch (Unavailable bodyNeeded) {
      return false;
    }
  }

  @Override
  public Clock clock() {
    return clock;
  }

  @Override
  public List<String> addresses() {
    return Stream.concat(Stream.of(account.address()), account.aliases().stream()).toList();
  }

  @Override
  public boolean mailboxExists(String name) {
    try {
      return names.exists(names.resolveForScript(name));
    } catch (BadFolder impossible) {
      return false;
    }
  }

  /** A list that is no file counts as empty, so that the script's other rules still run. */
  @Override
  public Optional<AddressList> list(String name) {
    return lists.list(name).or(() -> Optional.of(AddressBooks.EMPTY));
  }

  @Override
  public Optional<String> spamHeader() {
    return account.spamHeader();
  }

  @Override
  public Optional<String> virusHeader() {
    return account.virusHeader();
  }
}
