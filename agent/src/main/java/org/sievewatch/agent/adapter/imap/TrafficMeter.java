package org.sievewatch.agent.adapter.imap;

import org.sievewatch.agent.ports.DailyLimits;
import org.sievewatch.config.Account;

/** Counts one connection's replies and uploads, before any compression, towards a daily limit. */
final class TrafficMeter {
  private static final long STEP = 1 << 20;

  /** A run that finds a few new messages writes no file. */
  private static final long LEAST = 32 << 10;

  private final DailyLimits limits;
  private final Account account;
  private long down;
  private long up;

  TrafficMeter(DailyLimits limits, Account account) {
    this.limits = limits;
    this.account = account;
  }

  synchronized void add(long downloaded, long uploaded) {
    down += downloaded;
    up += uploaded;
    reportFrom(STEP);
  }

  synchronized void end() {
    reportFrom(LEAST);
  }

  private void reportFrom(long least) {
    if (down + up >= least) {
      limits.count(account, down, up);
      down = 0;
      up = 0;
    }
  }
}
