package org.sievewatch.engine.api;

import java.time.Clock;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * What a script sees beside the message. It is immutable: each method returns a changed copy.
 *
 * <pre>{@code
 * SieveContext context = SieveContext.empty().withList("friends", List.of("ann@example.net"));
 * SieveResult result = script.run(message, context);
 * }</pre>
 */
public final class SieveContext {
  private final Envelope envelope;
  private final GivenAccount account;

  private SieveContext(Envelope envelope, GivenAccount account) {
    this.envelope = envelope;
    this.account = account;
  }

  /** {@return a context with only an INBOX, no lists, flags or envelope, and the system's clock} */
  public static SieveContext empty() {
    return new SieveContext(
        new Envelope(null, null),
        new GivenAccount(
            Clock.system(ZoneId.systemDefault()), List.of(), List.of(), List.of(), Map.of()));
  }

  /**
   * Sets the envelope. Its recipient counts as the user's own address.
   *
   * @param from the sender: empty for the null sender, null if unknown
   * @param to the recipient, or null if unknown
   * @return the changed context
   */
  public SieveContext withEnvelope(@Nullable String from, @Nullable String to) {
    List<String> own = to == null ? List.of() : List.of(to);
    return new SieveContext(
        new Envelope(from, to),
        new GivenAccount(
            account.clock(), own, account.folders(), account.flags(), account.lists()));
  }

  /**
   * Sets the list that a script asks with {@code :list ":addrbook:NAME"}.
   *
   * @param name the list's name
   * @param members bare addresses or other values, compared without regard to case;
   *     "&#64;example.com" stands for every address at that domain
   * @return the changed context
   */
  public SieveContext withList(String name, Collection<String> members) {
    Map<String, GivenList> lists = new HashMap<>(account.lists());
    lists.put(GivenList.key(name), new GivenList(members));
    return with(account.clock(), account.folders(), account.flags(), Map.copyOf(lists));
  }

  /**
   * Sets the folders that {@code mailboxexists} finds. INBOX is always there.
   *
   * @param folders their names, as the script writes them
   * @return the changed context
   */
  public SieveContext withFolders(String... folders) {
    return with(account.clock(), List.of(folders), account.flags(), account.lists());
  }

  /**
   * Sets the flags that the message has before the script runs.
   *
   * @param flags IMAP flags, such as {@code "\\Seen"}
   * @return the changed context
   */
  public SieveContext withFlags(String... flags) {
    return with(account.clock(), account.folders(), List.of(flags), account.lists());
  }

  /**
   * Sets the time, for {@code currentdate} and {@code snooze}.
   *
   * @param now the time, whose zone becomes the script's local zone
   * @return the changed context
   */
  public SieveContext withTime(ZonedDateTime now) {
    Clock fixed = Clock.fixed(now.toInstant(), now.getZone());
    return with(fixed, account.folders(), account.flags(), account.lists());
  }

  Envelope envelope() {
    return envelope;
  }

  Surroundings surroundings() {
    return account;
  }

  private SieveContext with(
      Clock clock, List<String> folders, List<String> flags, Map<String, GivenList> lists) {
    return new SieveContext(
        envelope, new GivenAccount(clock, account.addresses(), folders, flags, lists));
  }
}
