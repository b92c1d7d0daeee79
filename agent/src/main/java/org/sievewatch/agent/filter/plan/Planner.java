package org.sievewatch.agent.filter.plan;

import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.config.Account;
import org.sievewatch.config.Outlets;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

/** Plans one message: what each action means over IMAP. */
public final class Planner {
  /** What is the same for every message of a batch. */
  public interface Environment {
    FolderNames names();

    /** The server's name for a destination. Throws {@link BadFolder}. */
    String folder(Destination destination);

    /** Whether folders are labels on one message (Gmail). */
    boolean labels();

    Account.Discard discard();

    Instant now();

    /** A key that no payload has. */
    String newPayloadKey();
  }

  /**
   * One message, and what its script decided.
   *
   * @param drafts writes an action's mail; null if the message is old, so that nothing is sent for
   *     it
   * @param marks turns a script's mark into the journal's
   */
  public record Case(
      MessageSnapshot message,
      MessageHistory history,
      Outcome outcome,
      @Nullable Function<Action.Sending, Composer.Draft> drafts,
      UnaryOperator<Mark> marks,
      Terms terms) {
    Case with(Outcome other) {
      return new Case(message, history, other, drafts, marks, terms);
    }
  }

  /**
   * What the actions that leave the mailbox need to know.
   *
   * @param message as it is on the server
   * @param triggered whether a trigger's script has run
   */
  public record Terms(
      Message message,
      Supplier<Envelope> envelope,
      Outlets outlets,
      Run.Kind run,
      boolean triggered,
      boolean pipesOldMail) {}

  private record Store(String folder, FlagChange flags, @Nullable Message edited) {}

  private final Environment environment;
  private final Case given;
  private final MessageRef source;
  private final Map<String, Target> earlierCopies;
  private final PlanBuilder plan;

  /** An edited version is not stored again, so nothing shows that the original may go. */
  private boolean editRepeats;

  private Planner(Environment environment, Case given) {
    this.environment = environment;
    this.given = given;
    this.plan = new PlanBuilder(environment, given.marks());
    this.source = given.message().ref();
    this.earlierCopies = given.history().copies();
  }

  /** Throws {@link BadFolder}. */
  public static Plan plan(Environment environment, Case given) {
    return new Planner(environment, given).plan();
  }

  private Plan plan() {
    List<Store> stores = stores();
    boolean exclusive = !stores.isEmpty() && ExclusiveFolders.on(environment.names());
    if (exclusive) {
      stores = inOneFolder(stores);
    }
    Store kept = null;
    Store moved = null;
    for (Store store : stores) {
      if (store.edited() == null && store.folder().equals(source.mailbox())) {
        kept = store;
      } else if (store.edited() == null) {
        moved = store;
      }
    }
    Store last = kept != null ? kept : moved;
    FlagChange lastFlags = last == null ? FlagChange.NONE : last.flags();
    for (Store store : stores) {
      if (store.edited() != null) {
        append(store, store.edited());
      } else if (!store.equals(last)) {
        lastFlags = lastFlags.and(copy(store, kept, exclusive || environment.labels()));
      }
    }
    List<Integer> copies = plan.required();
    LeavingPlanner leaving = new LeavingPlanner(environment, given, plan, !stores.isEmpty());
    given.outcome().actions().forEach(leaving::add);
    if (kept != null) {
      if (!lastFlags.isEmpty()) {
        plan.add(new Operation.Flag(source, lastFlags.add(), lastFlags.remove()), copies);
      }
    } else if (moved != null) {
      flagPlaced(move(moved.folder()), lastFlags);
    } else if (!stores.isEmpty()) {
      replaceOriginal(stores, copies, leaving.inDoubt());
    } else {
      leaving.disposal().ifPresent(this::dispose);
    }
    for (Mark mark : given.outcome().marks()) {
      plan.remember(mark, plan.required());
    }
    return plan.build();
  }

  /** One store for each folder, in script order. */
  private List<Store> stores() {
    Map<String, Store> byFolder = new LinkedHashMap<>(4);
    for (Action action : given.outcome().actions()) {
      storeFor(action).ifPresent(store -> byFolder.put(store.folder(), store));
    }
    List<Store> stores = new ArrayList<>(byFolder.values());
    if (environment.labels()) {
      for (Store store : List.copyOf(stores)) {
        if (stores.size() > 1 && environment.names().stripsLabels(store.folder())) {
          stores.remove(store);
          plan.note(Note.Kind.NOT_STORED_BESIDE_LABELS.of(store.folder()));
        }
      }
    }
    return stores;
  }

  /**
   * Leaves the message one folder, and puts its labels first, so that only they are copies. Each
   * edited version is a message of its own.
   */
  private List<Store> inOneFolder(List<Store> stores) {
    FolderNames names = environment.names();
    List<Store> allowed = new ArrayList<>();
    List<Store> folders = new ArrayList<>();
    FlagChange labelFlags = null;
    Store kept = null;
    for (Store store : stores) {
      if (store.edited() != null) {
        allowed.add(store);
      } else if (store.folder().equals(source.mailbox())) {
        kept = store;
      } else if (ExclusiveFolders.isLabel(names, store.folder())) {
        allowed.add(store);
        labelFlags = labelFlags == null ? store.flags() : labelFlags.and(store.flags());
      } else {
        folders.add(store);
      }
    }
    if (kept != null) {
      allowed.add(kept);
    } else if (!folders.isEmpty()) {
      allowed.add(folders.remove(folders.size() - 1));
    } else if (labelFlags != null && !ExclusiveFolders.isLabel(names, source.mailbox())) {
      allowed.add(new Store(source.mailbox(), labelFlags, null));
      plan.note(Note.Kind.ONLY_LABELLED.of(source.mailbox()));
    }
    folders.forEach(store -> plan.note(Note.Kind.NOT_STORED_BESIDE_FOLDER.of(store.folder())));
    return allowed;
  }

  private Optional<Store> storeFor(Action action) {
    return switch (action.kind()) {
      case KEEP -> {
        Action.Keep keep = (Action.Keep) action;
        yield Optional.of(store(source.mailbox(), keep.flags(), keep.edited()));
      }
      case FILEINTO -> {
        Action.FileInto file = (Action.FileInto) action;
        yield Optional.of(
            store(environment.folder(file.destination()), file.flags(), file.edited()));
      }
      // TimerPlanner turns it into a fileinto. Should one get here, the message stays.
      case SNOOZE -> Optional.of(store(source.mailbox(), Flags.NONE, null));
      case DISCARD,
          REDIRECT,
          REJECT,
          VACATION,
          NOTIFY,
          EXPIRE,
          UNEXPIRE,
          FILEINTO_ACCOUNT,
          PIPE,
          SAVE ->
          Optional.empty();
    };
  }

  private Store store(String folder, Flags flags, @Nullable Message edited) {
    boolean again = edited != null && given.history().edited();
    if (again) {
      plan.note(Note.Kind.NOT_EDITED_AGAIN.of());
    }
    return new Store(
        folder, FlagChange.between(given.message().flags(), flags), again ? null : edited);
  }

  /** Returns the flags that this copy can only have together with the others. */
  private FlagChange copy(Store store, @Nullable Store kept, boolean oneMessage) {
    if (repeats(store)) {
      return FlagChange.NONE;
    }
    int copy = plan.addRequired(new Operation.Copy(source, Plan.unresolved(store.folder())));
    if (!oneMessage) {
      flagPlaced(copy, store.flags());
    } else if (kept == null) {
      return store.flags();
    } else if (!kept.flags().and(store.flags()).equals(kept.flags())) {
      plan.note(Note.Kind.FLAGS_LEFT_OUT.of(store.folder(), source.mailbox()));
    }
    return FlagChange.NONE;
  }

  private void append(Store store, Message edited) {
    // If its original could not be moved away, the earlier edit is looked for and counts for this.
    Target earlier =
        given.history().hasFailedToReplace() ? earlierCopies.get(store.folder()) : null;
    if (earlier == null && repeats(store)) {
      editRepeats = true;
      return;
    }
    Instant received = given.message().receivedOr(environment.now());
    int append =
        plan.addRequired(
            new Operation.Append(
                earlier != null ? earlier : Plan.unresolved(store.folder()),
                plan.payload(new EditedContent(edited)),
                Identity.fingerprint(edited, received),
                store.flags().appliedTo(given.message().flags()),
                received,
                true));
    if (earlier != null) {
      plan.lookFirst(append);
    }
  }

  /**
   * Sends the original of edited versions to Trash. If one of them takes its place, the message
   * stays there whatever becomes of a send, so the original waits for the stores alone.
   */
  private void replaceOriginal(List<Store> edits, List<Integer> stored, boolean inDoubt) {
    boolean inPlace = edits.stream().anyMatch(store -> store.folder().equals(source.mailbox()));
    if (editRepeats || (inDoubt && !inPlace)) {
      return;
    }
    List<Integer> sends =
        plan.required().stream().filter(step -> inPlace && !stored.contains(step)).toList();
    plan.notWaitingFor(sends, () -> dispose(Account.Discard.TRASH));
  }

  private boolean repeats(Store store) {
    boolean repeats = earlierCopies.containsKey(store.folder());
    if (repeats) {
      plan.note(Note.Kind.NOT_COPIED_AGAIN.of(store.folder()));
    }
    return repeats;
  }

  private int move(String folder) {
    Target earlier =
        earlierCopies.getOrDefault(folder, given.history().failedMoveTo(folder).orElse(null));
    int move =
        plan.addRequired(
            new Operation.Move(source, earlier != null ? earlier : Plan.unresolved(folder)));
    if (earlier != null) {
      plan.lookFirst(move);
    }
    return move;
  }

  private void dispose(Account.Discard how) {
    if (how != Account.Discard.TRASH) {
      plan.addRequired(new Operation.Delete(source, how == Account.Discard.EXPUNGE));
    } else if (!environment.names().trash().equals(source.mailbox())) {
      move(environment.names().trash());
    }
  }

  private void flagPlaced(int step, FlagChange flags) {
    if (!flags.isEmpty()) {
      plan.add(new Operation.FlagPlaced(step, flags.add(), flags.remove()), List.of(step));
    }
  }
}
