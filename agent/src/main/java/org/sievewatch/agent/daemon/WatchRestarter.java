package org.sievewatch.agent.daemon;

import java.time.Duration;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts an account's watch again when it throws: a fault of the program's own must not leave a
 * mailbox unwatched.
 */
record WatchRestarter(String account, Consumer<Worker> watch) implements Consumer<Worker> {
  private static final Logger LOG = LoggerFactory.getLogger(WatchRestarter.class);

  @Override
  public void accept(Worker worker) {
    Backoff restarts = new Backoff(Duration.ofSeconds(1), Duration.ofMinutes(5));
    while (!worker.stopped()) {
      try {
        watch.accept(worker);
      } catch (RuntimeException | Error thrown) {
        LOG.error("{}", DaemonContext.internalError(account, thrown).text());
        worker.session().close();
        worker.pause(restarts.next());
      }
    }
  }
}
