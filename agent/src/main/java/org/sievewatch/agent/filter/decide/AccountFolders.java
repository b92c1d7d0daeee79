package org.sievewatch.agent.filter.decide;

import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.NewFolderLimit;
import org.sievewatch.agent.filter.plan.PlannedFolders;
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

  private final AccountContext context;
  private final ReconnectingSession<?> imap;
  private final Account.Discard discard;
  private final Map<List<String>, Optional<String>> annotations = new HashMap<>();
  private final NewFolderLimit newFolders;
  private final PlannedFolders planned = new PlannedFolders();
  private @Nullable Map<String, String> byId;

  public AccountFolders(
      AccountContext context, ReconnectingSession<?> imap, Account.Discard discard) {
    this.context = context;
    this.imap = imap;
    this.discard = discard;
    this.newFolders = new NewFolderLimit(context.account(), context.journal(), context.clock());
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
    if (!names().exists(folder)) {
      folder = planned.spelling(folder, names());
      if (destination.computed() && !names().exists(folder)) {
        newFolders.grant(folder, names());
      }
      planned.add(folder, names());
    }
    return folder;
  }

  String scriptName(String folder) {
    return folder.equals(FolderNames.INBOX) ? folder : names().scriptName(folder);
  }

  /** The marks for the folders granted since the last call. */
  List<Mark> takeGrants() {
    return newFolders.takeMarks();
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
