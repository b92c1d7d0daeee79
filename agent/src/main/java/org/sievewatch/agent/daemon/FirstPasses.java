package org.sievewatch.agent.daemon;

import java.util.Collection;
import java.util.HashSet;
import java.util.Set;

/**
 * Tells when each of an account's watched folders has had a pass. From then on, mail that arrives
 * cannot be taken for mail that was there before the first run.
 */
final class FirstPasses {
  private final Set<String> missing;

  FirstPasses(Collection<String> mailboxes) {
    this.missing = new HashSet<>(mailboxes);
  }

  synchronized void passed(Collection<String> mailboxes) {
    if (!missing.isEmpty()) {
      mailboxes.forEach(missing::remove);
      notifyAll();
    }
  }

  /** Ends the wait: the server is out of reach, or the account is no longer watched here. */
  synchronized void giveUp() {
    missing.clear();
    notifyAll();
  }

  synchronized void await() throws InterruptedException {
    while (!missing.isEmpty()) {
      wait();
    }
  }
}
