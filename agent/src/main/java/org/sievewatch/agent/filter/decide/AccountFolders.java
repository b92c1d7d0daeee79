package org.sievewatch.agent.filter.decide;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.plan.Planner;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Mark;

/** The account's folders, as one pass's scripts and plans see them. */
public final class AccountFolders implements Planner.Environment {
  private static final String CREATED = "folder:";
  private static final Duration GRANTED_FOR = Duration.ofDays(1);
  private static final int MOST_FOLDERS = 10_000;

  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final Account.Discard discard;
  private final Map<List<String>, Optional<String>> annotations = new HashMap<>();
  private final Set<String> granted = new HashSet<>();
  private final List<Mark> unrecorded = new ArrayList<>();
  private @Nullable Map<String, String> byId;
  private int createdToday = -1;

  public AccountFolders(
      AccountContext context, ReconnectingSession<?> imap, Account.Discard discard) {
    this.context = context;
    this.imap = imap;
    this.discard = discard;
  }

  @Override
  public FolderNames names() {
    return imap.connection().names();
  }

  @Override
  public String folder(Destination destination) {
    String byItsId = destination.mailboxId() == null ? null : byId().get(destination.mailboxId());
    if (byItsId != null) {
      return byItsId;
    }
    Optional<String> special =
        destination.specialUse() == null
            ? Optional.empty()
            : names().specialUse(destination.specialUse());
    if (special.isPresent()) {
      return special.get();
    }
    String folder = names().resolveForScript(destination.name());
    if (!folder.equals(names().resolve(destination.name()))) {
      // A folder of exactly that name may be newer than the list.
      folder = imap.connection().currentNames().resolveForScript(destination.name());
    }
    if (destination.computed() && !names().exists(folder) && !granted.contains(folder)) {
      grant(folder);
    }
    return folder;
  }

  /** A name built at run time may be a sender's, who must not fill the account with folders. */
  private void grant(String folder) {
    // The server creates the missing levels above it too, so each of them counts.
    List<String> levels =
        names().missingLevels(folder).stream()
            .filter(
                level -> !granted.contains(level) && !context.journal().marked(key(level), now()))
            .toList();
    if (!levels.isEmpty()) {
      if (createdToday < 0) {
        createdToday = context.journal().countMarks(CREATED, now(), GRANTED_FOR);
      }
      if (createdToday + levels.size() > context.account().maxNewFolders()) {
        throw new BadFolder(
            folder,
            "is not created: the script has made up "
                + createdToday
                + " new folders in a day"
                + (levels.size() > 1 ? ", and this would add " + levels.size() : "")
                + ". Raise `max_new_folders` if that is intended");
      }
      if (names().all().size() >= MOST_FOLDERS) {
        throw new BadFolder(
            folder,
            "is not created: the account has " + MOST_FOLDERS + " folders. Create it yourself");
      }
      createdToday += levels.size();
      levels.forEach(level -> unrecorded.add(new Mark(key(level), now().plus(GRANTED_FOR))));
      granted.addAll(levels);
    }
    granted.add(folder);
  }

  private static String key(String folder) {
    return CREATED
        + Base64.getEncoder().encodeToString(Identity.sha256().digest(folder.getBytes(UTF_8)));
  }

  String scriptName(String folder) {
    return folder.equals(FolderNames.INBOX) ? folder : names().scriptName(folder);
  }

  /** The marks for the folders granted since the last call. */
  List<Mark> takeGrants() {
    List<Mark> grants = List.copyOf(unrecorded);
    unrecorded.clear();
    return grants;
  }

  @Override
  public boolean labels() {
    return imap.connection().session().can(MailReader.Ability.LABELS);
  }

  @Override
  public Account.Discard discard() {
    return discard;
  }

  @Override
  public Instant now() {
    return context.clock().instant();
  }

  @Override
  public String newPayloadKey() {
    return UUID.randomUUID().toString();
  }

  /** The server's name for a folder that a script asks about, if it exists. */
  Optional<String> existing(String name) {
    FolderNames names = imap.connection().currentNames();
    try {
      return Optional.of(names.resolveForScript(name)).filter(names::exists);
    } catch (BadFolder impossible) {
      return Optional.empty();
    }
  }

  boolean hasSpecialUse(@Nullable String name, String attribute) {
    FolderNames names = imap.connection().currentNames();
    return name == null
        ? names.specialUse(attribute).isPresent()
        : existing(name).filter(folder -> names.has(folder, attribute)).isPresent();
  }

  Map<String, String> byId() {
    if (byId == null) {
      MailReader session = imap.connection().session();
      Map<String, Pending<FolderState>> asked = new HashMap<>();
      if (session.can(MailReader.Ability.OBJECTID)) {
        imap.connection()
            .currentNames()
            .all()
            .forEach(folder -> asked.put(folder, session.status(folder)));
      }
      Map<String, String> found = new HashMap<>();
      asked.forEach((folder, status) -> found.put(status.get().mailboxId(), folder));
      found.remove("");
      byId = found;
    }
    return byId;
  }

  Optional<String> annotation(@Nullable String name, String entry) {
    MailReader session = imap.connection().session();
    Optional<String> folder = name == null ? Optional.of("") : existing(name);
    return folder
        .filter(unused -> session.can(MailReader.Ability.METADATA))
        .flatMap(
            known ->
                annotations.computeIfAbsent(
                    List.of(known, entry), unused -> session.metadata(known, entry).get()));
  }
}
