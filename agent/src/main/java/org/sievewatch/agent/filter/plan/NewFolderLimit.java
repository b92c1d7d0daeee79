package org.sievewatch.agent.filter.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.sievewatch.agent.ports.JournalReader;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Mark;

/** A name built at run time may be a sender's, who must not fill an account with folders. */
public final class NewFolderLimit {
  private static final String CREATED = "folder:";
  private static final Duration GRANTED_FOR = Duration.ofDays(1);
  private static final int MOST_FOLDERS = 10_000;

  private final Account account;
  private final JournalReader journal;
  private final Clock clock;
  private final Set<String> granted = new HashSet<>();
  private final List<Mark> unrecorded = new ArrayList<>();
  private int createdToday = -1;

  /** For the account whose script names the folders. */
  public NewFolderLimit(Account account, JournalReader journal, Clock clock) {
    this.account = account;
    this.journal = journal;
    this.clock = clock;
  }

  /** Allows a folder that does not exist yet, or throws {@link BadFolder}. */
  public void grant(String folder, FolderNames names) {
    if (granted.contains(folder)) {
      return;
    }
    // The server creates the missing levels above it too, so each of them counts.
    List<String> levels =
        names.missingLevels(folder).stream()
            .filter(
                level -> !granted.contains(level) && !journal.marked(key(level), clock.instant()))
            .toList();
    if (!levels.isEmpty()) {
      if (createdToday < 0) {
        createdToday = journal.countMarks(CREATED, clock.instant(), GRANTED_FOR);
      }
      if (createdToday + levels.size() > account.maxNewFolders()) {
        throw new BadFolder(
            folder,
            "is not created: the script has generated "
                + createdToday
                + " new folders in a day"
                + (levels.size() > 1 ? ", and this would add " + levels.size() : "")
                + ". Raise `max_new_folders` if that is intended");
      }
      if (names.all().size() >= MOST_FOLDERS) {
        throw new BadFolder(
            folder,
            "is not created: the account has " + MOST_FOLDERS + " folders. Create it yourself");
      }
      createdToday += levels.size();
      levels.forEach(
          level -> unrecorded.add(new Mark(key(level), clock.instant().plus(GRANTED_FOR))));
      granted.addAll(levels);
    }
    granted.add(folder);
  }

  private static String key(String folder) {
    return CREATED
        + Base64.getEncoder().encodeToString(Identity.sha256().digest(folder.getBytes(UTF_8)));
  }

  /** The marks for the folders granted since the last call. */
  public List<Mark> takeMarks() {
    List<Mark> marks = List.copyOf(unrecorded);
    unrecorded.clear();
    return marks;
  }
}
