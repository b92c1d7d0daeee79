package org.sievewatch.agent.adapter.state;

import java.io.IOException;
import org.sievewatch.agent.ports.Journal;

/** A process that takes both locks, says so, and waits to be killed. */
final class LockHolder {
  private LockHolder() {}

  public static void main(String[] place) throws IOException {
    Journal journal = JournalContract.mine(States.open(place[0]));
    journal.tryWatch().orElseThrow();
    journal.write();
    System.out.println("held");
    System.in.read();
  }
}
