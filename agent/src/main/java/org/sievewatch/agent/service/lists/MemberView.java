package org.sievewatch.agent.service.lists;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.config.Account;

/**
 * An address on a list.
 *
 * @param since null for a list that is a file
 * @param source {@code file}, or how a list has learned it
 * @param mailbox where the message was that taught it
 * @param change what the command at hand has done with it
 */
public record MemberView(
    String account,
    String list,
    String address,
    @Nullable Instant since,
    Origin source,
    @Nullable String mailbox,
    @Json.OmitNull @Nullable Change change) {

  /** Why it is on the list. */
  public enum Origin {
    FILE,
    FOUND,
    MOVED,
    SENT,
    ADDED
  }

  /** What {@code --add} or {@code --remove} has done. */
  public enum Change {
    ADDED,
    REMOVED
  }

  static MemberView of(Account account, ListMember member, @Nullable Change change) {
    Origin origin =
        switch (member.source()) {
          case FOUND -> Origin.FOUND;
          case MOVED -> Origin.MOVED;
          case SENT -> Origin.SENT;
          case ADDED -> Origin.ADDED;
        };
    return new MemberView(
        account.name(),
        member.list(),
        member.address(),
        member.since().truncatedTo(ChronoUnit.SECONDS),
        origin,
        member.folder().isEmpty() ? null : member.folder(),
        change);
  }

  static MemberView inFile(Account account, String list, String address, @Nullable Change change) {
    return new MemberView(account.name(), list, address, null, Origin.FILE, null, change);
  }
}
