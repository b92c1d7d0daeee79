package org.sievewatch.agent.filter.decide;

import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.engine.runtime.ProgramHost;
import org.sievewatch.engine.runtime.Surroundings;

/** What one run of a script may ask of the account. */
record AccountView(
    AccountContext context,
    AddressBooks lists,
    AccountFolders folders,
    @Override String mailbox,
    @Override List<String> flags,
    Predicate<String> marks,
    MessageView message,
    @Override ProgramHost programs)
    implements Surroundings {
  @Override
  public Clock clock() {
    return context.clock();
  }

  @Override
  public List<String> addresses() {
    return Stream.concat(
            Stream.of(context.account().address()), context.account().aliases().stream())
        .toList();
  }

  @Override
  public boolean mailboxExists(String name) {
    return folders.existing(name).isPresent();
  }

  @Override
  public boolean hasSpecialUse(@Nullable String mailbox, String attribute) {
    return folders.hasSpecialUse(mailbox, attribute);
  }

  @Override
  public boolean mailboxIdExists(String id) {
    return folders.byId().containsKey(id);
  }

  @Override
  public Optional<String> metadata(@Nullable String mailbox, String entry) {
    return folders.annotation(mailbox, entry);
  }

  @Override
  public boolean marked(String key) {
    return marks.test(key);
  }

  @Override
  public Optional<AddressList> list(String name) {
    return message.list(name).or(() -> lists.list(name));
  }

  @Override
  public boolean triggered() {
    return message.triggered();
  }

  @Override
  public Optional<Instant> expiry() {
    return message.expiry();
  }

  @Override
  public Optional<String> spamHeader() {
    return context.account().spamHeader();
  }

  @Override
  public Optional<String> virusHeader() {
    return context.account().virusHeader();
  }

  @Override
  public Optional<String> environment(String item) {
    String address = context.account().address();
    return switch (item) {
      case "host" -> Optional.of(context.account().imap().host());
      case "imap.mailbox" -> Optional.of(folders.scriptName(mailbox));
      case "domain" -> Optional.of(address.substring(address.lastIndexOf('@') + 1));
      case "vnd.sievewatch.account" -> Optional.of(context.account().name());
      default -> message.environment(item, () -> folders.names().scriptName(mailbox));
    };
  }
}
