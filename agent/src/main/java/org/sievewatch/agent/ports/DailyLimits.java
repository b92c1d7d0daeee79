package org.sievewatch.agent.ports;

import java.util.Optional;
import org.sievewatch.config.Account;

/**
 * What accounts have downloaded and uploaded in the last day, against their providers' limits. Safe
 * for many threads. It never throws, since a count that is lost must not stop the filing.
 */
public interface DailyLimits {
  /** How much of a limit some work may use. Other mail programs count too, and cannot be seen. */
  enum Share {
    OLD_MAIL(80),
    NEW_MAIL(95);

    private final int percent;

    Share(int percent) {
      this.percent = percent;
    }

    public long of(long limit) {
      return limit * percent / 100;
    }
  }

  void count(Account account, long downloaded, long uploaded);

  /** Why the account has no room for so many more octets, in words that can stand in brackets. */
  Optional<String> refusal(Account account, long download, long upload, Share share);

  /** The same for the account that is to store them. It reads back whatever it stores. */
  default Optional<String> refusalToStore(Account account, long octets, Share share) {
    return refusal(account, octets, octets, share);
  }
}
