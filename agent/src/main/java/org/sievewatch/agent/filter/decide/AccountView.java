package org.sievewatch.agent.filter.decide;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.session.Parts;
import org.sievewatch.engine.runtime.Surroundings;

/** What one run of a script may ask of the account. */
record AccountView(
    Parts parts,
    AccountFolders folders,
    @Override String mailbox,
    @Override List<String> flags,
    Predicate<String> marks)
    implements Surroundings {
  @Override
  public Clock clock() {
    return parts.clock();
  }

  @Override
  public List<String> addresses() {
    return Stream.concat(Stream.of(parts.account().address()), parts.account().aliases().stream())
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
    return parts.lists().list(name);
  }

  @Override
  public Optional<String> spamHeader() {
    return parts.account().spamHeader();
  }

  @Override
  public Optional<String> virusHeader() {
    return parts.account().virusHeader();
  }

  @Override
  public Optional<String> environment(String item) {
    String address = parts.account().address();
    return switch (item) {
      case "host" -> Optional.of(parts.account().imap().host());
      case "domain" -> Optional.of(address.substring(address.lastIndexOf('@') + 1));
      default -> Optional.empty();
    };
  }
}
