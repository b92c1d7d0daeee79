package org.sievewatch.agent.filter.select;

import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import org.sievewatch.config.Account;
import org.sievewatch.config.Sweep;

/**
 * Which mail that is already there to filter, and how.
 *
 * @param since the earliest INTERNALDATE, if any
 * @param before only an INTERNALDATE before this, if given
 * @param limit only so many of the newest; 0 for all
 */
public record ApplyJob(
    Kind kind,
    String mailbox,
    Path script,
    Account.Discard discard,
    @Nullable Instant since,
    @Nullable Instant before,
    boolean unseen,
    int limit) {
  /** Who asks. */
  public enum Kind {
    APPLY,
    /** Leaves alone what has been put back. */
    SWEEP,
    /** Takes every message as if it had just arrived; for a read-only filter. */
    PREVIEW
  }

  public static ApplyJob sweep(Sweep sweep, Clock clock) {
    return new ApplyJob(
        Kind.SWEEP,
        sweep.mailbox(),
        sweep.script(),
        sweep.discard(),
        null,
        sweep.before().map(when -> when.at(clock)).orElse(null),
        false,
        0);
  }

  public static ApplyJob preview(Account account, String mailbox, Path script, int last) {
    return new ApplyJob(Kind.PREVIEW, mailbox, script, account.discard(), null, null, false, last);
  }
}
