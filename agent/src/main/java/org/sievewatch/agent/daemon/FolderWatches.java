package org.sievewatch.agent.daemon;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.FolderPattern;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Shares an account's connections among its watched folders. The first few names each get a worker
 * that idles; all the others, and every pattern, share one that polls. If the server turns out to
 * allow fewer connections, idling workers hand their folders over.
 */
final class FolderWatches {
  private static final Logger LOG = LoggerFactory.getLogger(FolderWatches.class);

  private final AccountPasses passes;
  private final Workers workers;
  private final SharedConnection shared;
  private final Runnable ended;

  /** In the order of the configuration, which is also that of their claim to a connection. */
  private final Map<String, Worker> idling = new LinkedHashMap<>();

  private final List<String> polled = new CopyOnWriteArrayList<>();
  private @Nullable Worker poller;
  private int running;
  private boolean stopped;

  /** {@code ended} runs once the last worker has. */
  FolderWatches(AccountPasses passes, Workers workers, SharedConnection shared, Runnable ended) {
    this.passes = passes;
    this.workers = workers;
    this.shared = shared;
    this.ended = ended;
  }

  /** The names that get a connection of their own. */
  static List<String> withOwnConnection(Account account) {
    List<String> named =
        account.mailboxes().stream().filter(name -> !FolderPattern.mayBePattern(name)).toList();
    boolean allFit =
        named.size() == account.mailboxes().size()
            && account.sweeps().isEmpty()
            && named.size() <= account.maxConnections();
    return account.schedule().isPresent()
        ? List.of()
        : allFit ? named : named.subList(0, Math.min(named.size(), account.maxConnections() - 1));
  }

  synchronized void start() {
    List<String> own = withOwnConnection(passes.account());
    for (String name : own) {
      idling.put(
          name, startWorker(name, worker -> new MailboxWatch(passes, name, worker, this).run()));
    }
    poll(passes.account().mailboxes().stream().filter(name -> !own.contains(name)).toList());
  }

  synchronized void stop() {
    stopped = true;
    idling.values().forEach(Worker::stop);
    if (poller != null) {
      poller.stop();
    }
  }

  /** Hears that a worker's name means a folder that another watches, and ends that worker. */
  synchronized void dropSecondSpelling(String name) {
    LOG.info(
        "{}: {} is another spelling of a folder that is watched already",
        passes.account().name(),
        name);
    Optional.ofNullable(idling.remove(name)).ifPresent(Worker::stop);
  }

  /**
   * Hears that the server has refused a worker its connection. If it does so while it keeps our
   * other connections, it allows no more than those: one of them goes to the poller, and one more
   * is given up, so that the user's own client finds room.
   *
   * @return whether that has been dealt with, and needs no alert
   */
  synchronized boolean refused(Worker worker) {
    long open = othersConnected(worker);
    if (open == 0 || idling.isEmpty() || stopped) {
      return false;
    }
    List<String> names = List.copyOf(idling.keySet());
    List<String> handedOver =
        names.subList((int) Math.min(Math.max(0, open - 2), names.size() - 1L), names.size());
    LOG.warn(
        "{}: the server allows only {} connections, so {} will be polled. To avoid this warning, set imap.max_connections = {}",
        passes.account().name(),
        open,
        String.join(", ", handedOver),
        Math.max(1, open - 1));
    poll(handedOver);
    handedOver.forEach(name -> requireNonNull(idling.remove(name)).stop());
    return true;
  }

  /** Tells the worker of the account's first mailbox, which runs the timers, that one is due. */
  void timerDue() {
    Worker first;
    synchronized (this) {
      first = idling.getOrDefault(passes.account().mailboxes().get(0), poller);
    }
    if (first != null) {
      first.nudge();
    }
  }

  /** How many other workers have a connection. */
  synchronized long othersConnected(Worker worker) {
    return Stream.concat(idling.values().stream(), Stream.ofNullable(poller))
        .filter(other -> !other.equals(worker) && other.session().connected())
        .count();
  }

  private void poll(List<String> names) {
    polled.addAll(names);
    if (poller == null && !polled.isEmpty()) {
      poller =
          startWorker(
              "polling", worker -> new FolderPoller(passes, polled, worker, shared, this).run());
    }
  }

  private Worker startWorker(String what, Consumer<Worker> watch) {
    running++;
    return workers.start(
        passes.account().name() + " " + what,
        passes.filter(),
        new WatchRestarter(passes.account().name(), watch),
        this::workerEnded);
  }

  private void workerEnded() {
    synchronized (this) {
      if (--running > 0) {
        return;
      }
    }
    ended.run();
  }
}
