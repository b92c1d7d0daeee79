package org.sievewatch.agent.daemon;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.sievewatch.agent.adapter.files.FileStamp;
import org.sievewatch.agent.daemon.alert.ProblemTracker;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.config.Account;
import org.sievewatch.config.Secret;
import org.sievewatch.config.Settings;
import org.sievewatch.config.Smtp;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Brings the running accounts into line with a changed configuration or password file. For the
 * supervisor's thread.
 */
final class ConfigurationFollower {
  private static final Logger LOG = LoggerFactory.getLogger(ConfigurationFollower.class);
  private static final String SOURCE = "configuration";

  private final Settings atStart;
  private final Supplier<Settings> reader;
  private final RunningAccounts accounts;
  private final ProblemTracker problems;
  private final Map<Path, FileStamp> passwords = new HashMap<>();
  private volatile Settings inForce;
  private FileStamp read;
  private FileStamp lastSeen;

  /** {@code reader} throws a {@link Failure} for a file that is broken. */
  ConfigurationFollower(
      Settings settings,
      Supplier<Settings> reader,
      RunningAccounts accounts,
      ProblemTracker problems) {
    this.atStart = settings;
    this.inForce = settings;
    this.reader = reader;
    this.accounts = accounts;
    this.problems = problems;
    // The file may have changed since it was read, so it is read once more when it has settled.
    this.read = new FileStamp(-2, null, null);
    this.lastSeen = FileStamp.of(settings.file());
    withChangedPasswords();
  }

  Settings inForce() {
    return inForce;
  }

  /** With {@code asked}, the file is read even if it looks the same. */
  void check(boolean asked) {
    FileStamp now = FileStamp.of(atStart.file());
    // An editor may be half way through writing it, so it must look the same twice.
    boolean changed = now.equals(lastSeen) && !now.equals(read);
    lastSeen = now;
    if (asked || changed) {
      read = now;
      reload(asked);
    }
    List<Account> renewed = withChangedPasswords();
    renewed.forEach(account -> LOG.info("{}: its password file has changed", account.name()));
    accounts.stop(renewed.stream().map(Account::name).toList());
    renewed.forEach(accounts::start);
  }

  private void reload(boolean asked) {
    Settings next;
    try {
      next = reader.get();
    } catch (Failure broken) {
      String text = broken.problem().text();
      problems.report(
          SOURCE,
          List.of(
              new Problem(
                  Problem.Severity.MISCONFIGURED,
                  "configuration " + text,
                  "the configuration cannot be used. The last good one is still used.\n" + text)),
          true);
      return;
    }
    problems.report(SOURCE, List.of(), true);
    Settings last = inForce;
    if (next.equals(last)) {
      if (asked) {
        LOG.info("{} has not changed", next.file());
      }
      return;
    }
    List<String> leaving =
        last.accounts().stream()
            .filter(account -> !next.accounts().contains(account))
            .map(Account::name)
            .toList();
    List<Account> coming =
        next.accounts().stream().filter(account -> !last.accounts().contains(account)).toList();
    LOG.info("{} has been edited, and the new version is now used", next.file());
    warnOfKeysThatNeedARestart(next);
    accounts.stop(leaving);
    leaving.stream()
        .filter(name -> coming.stream().noneMatch(account -> account.name().equals(name)))
        .forEach(name -> LOG.info("{}: no longer watched", name));
    inForce = next;
    withChangedPasswords();
    coming.forEach(accounts::start);
  }

  private void warnOfKeysThatNeedARestart(Settings next) {
    Map<String, Function<Settings, Object>> keys =
        new TreeMap<>(
            Map.of(
                "state",
                Settings::state,
                "history",
                Settings::history,
                "on_error",
                settings -> List.of(settings.onError(), settings.onErrorWebhooks()),
                "metrics",
                Settings::metrics,
                "listen",
                Settings::listen));
    keys.forEach(
        (key, value) -> {
          if (!value.apply(next).equals(value.apply(atStart))) {
            LOG.warn("the new `{}` takes effect only when sievewatch is started again", key);
          }
        });
  }

  /**
   * The accounts with a password file that has changed since the last call. An empty one is still
   * being written.
   */
  private List<Account> withChangedPasswords() {
    Set<Path> changed = new HashSet<>();
    for (Path file :
        inForce.accounts().stream()
            .flatMap(ConfigurationFollower::passwordFiles)
            .distinct()
            .toList()) {
      FileStamp now = FileStamp.of(file);
      FileStamp before = passwords.put(file, now);
      if (before != null && !before.equals(now) && now.size() > 0) {
        changed.add(file);
      }
    }
    return inForce.accounts().stream()
        .filter(account -> passwordFiles(account).anyMatch(changed::contains))
        .toList();
  }

  private static Stream<Path> passwordFiles(Account account) {
    return Stream.concat(Stream.of(account.imap()), account.smtp().map(Smtp::server).stream())
        .flatMap(
            server ->
                server.secret() instanceof Secret.File file
                    ? Stream.of(file.path())
                    : Stream.empty());
  }
}
