package org.sievewatch.agent.adapter.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.DailyLimits;
import org.sievewatch.config.Account;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the count in files, since a preview must add to it and cannot write the state. A login has
 * a folder, with a file for each hour since 1970. Processes append lines of two numbers, the octets
 * downloaded and uploaded, and so need no lock.
 */
public final class TrafficLog implements DailyLimits {
  private static final Logger LOG = LoggerFactory.getLogger(TrafficLog.class);
  private static final Pattern LINE = Pattern.compile("(?m)^(\\d{1,15}) (\\d{1,15})$");
  private static final int HOURS = 24;
  private static final long MB = 1_000_000;

  private record Octets(long down, long up) {
    static final Octets NONE = new Octets(0, 0);

    Octets plus(Octets more) {
      return new Octets(down + more.down, up + more.up);
    }
  }

  private final Path root;
  private final Clock clock;

  /** By file, what could not be written there. It counts for as long as this process lives. */
  private final Map<Path, Octets> unwritten = new HashMap<>();

  /** By login. It is asked for every message, so the files are read at most once in a second. */
  private final Map<String, Octets> sums = new HashMap<>();

  private long summedAt;

  public TrafficLog(Path root, Clock clock) {
    this.root = root;
    this.clock = clock;
  }

  @Override
  public synchronized void count(Account account, long downloaded, long uploaded) {
    if (!account.quirks().hasDailyLimit()) {
      return;
    }
    sums.remove(login(account));
    Path file = file(account, hour());
    try (FileChannel log = PrivateFiles.open(file, Set.of(CREATE, WRITE, APPEND))) {
      // The first line end keeps this apart from a line that a full disk has cut short.
      log.write(ISO_8859_1.encode("\n" + downloaded + " " + uploaded + "\n"));
    } catch (IOException unwritable) {
      if (unwritten.isEmpty()) {
        LOG.warn(
            "{}: cannot write {}: {}. Later runs will not know what this one has downloaded.",
            account.name(),
            file,
            Failure.reason(unwritable));
      }
      unwritten.merge(file, new Octets(downloaded, uploaded), Octets::plus);
    }
    dropOldFiles(account);
  }

  private void dropOldFiles(Account account) {
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder(account))) {
      for (Path file : files) {
        String name = String.valueOf(file.getFileName());
        if (name.matches("\\d{1,9}") && Long.parseLong(name) <= hour() - HOURS) {
          Files.deleteIfExists(file);
        }
      }
    } catch (IOException | DirectoryIteratorException kept) {
      LOG.debug("could not drop an old count: {}", kept.toString());
    }
  }

  @Override
  public synchronized Optional<String> refusal(
      Account account, long download, long upload, Share share) {
    if (!account.quirks().hasDailyLimit()) {
      return Optional.empty();
    }
    if (summedAt != clock.instant().getEpochSecond()) {
      summedAt = clock.instant().getEpochSecond();
      sums.clear();
    }
    Octets used = sums.computeIfAbsent(login(account), unused -> sum(account));
    int down = account.quirks().dailyDownloadMb();
    int up = account.quirks().dailyUploadMb();
    if (upload > 0 && up > 0 && used.up + upload > share.of(up * MB)) {
      return Optional.of(why(account, "uploads", up, share));
    }
    return down > 0 && used.down + download > share.of(down * MB)
        ? Optional.of(why(account, "downloads", down, share))
        : Optional.empty();
  }

  private static String why(Account account, String what, int limit, Share share) {
    return "%s locks an account after %s MB of %s in a day, and this would take `%s` past %s MB"
        .formatted(account.provider().name(), limit, what, account.name(), share.of(limit));
  }

  private Octets sum(Account account) {
    Octets sum = Octets.NONE;
    long now = hour();
    for (long hour = now - HOURS + 1; hour <= now; hour++) {
      Path file = file(account, hour);
      sum = sum.plus(read(file)).plus(unwritten.getOrDefault(file, Octets.NONE));
    }
    return sum;
  }

  private static Octets read(Path file) {
    Octets sum = Octets.NONE;
    try {
      for (Matcher line = LINE.matcher(Files.readString(file, ISO_8859_1)); line.find(); ) {
        sum = sum.plus(new Octets(Long.parseLong(line.group(1)), Long.parseLong(line.group(2))));
      }
    } catch (NoSuchFileException quietHour) {
      return Octets.NONE;
    } catch (IOException unreadable) {
      LOG.debug("could not read {}: {}", file, unreadable.toString());
    }
    return sum;
  }

  private long hour() {
    return clock.millis() / Duration.ofHours(1).toMillis();
  }

  private Path file(Account account, long hour) {
    return folder(account).resolve(Long.toString(hour));
  }

  private Path folder(Account account) {
    return root.resolve(UUID.nameUUIDFromBytes(login(account).getBytes(UTF_8)).toString());
  }

  private static String login(Account account) {
    return (account.imap().host() + " " + account.imap().user()).toLowerCase(Locale.ROOT);
  }
}
