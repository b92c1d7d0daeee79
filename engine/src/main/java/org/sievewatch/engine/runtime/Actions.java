package org.sievewatch.engine.runtime;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Place;

/** What a run has decided so far: repeats merged, and conflicts refused (RFC 5228 §2.10). */
public final class Actions {
  private record Claim(Place place, Set<String> excluded) {}

  /** RFC 6785 §3.11. */
  private static final Set<String> ONLY_AT_DELIVERY = Set.of("reject", "vacation");

  private final ScriptRun run;
  private final List<Action> actions = new ArrayList<>();
  private final Map<String, Claim> claims = new LinkedHashMap<>();
  private boolean implicitKeep = true;
  private Flags flags = Flags.NONE;

  Actions(ScriptRun run) {
    this.run = run;
  }

  /**
   * Notes that this command ran, and fails if it excludes one that ran before, or the other way
   * round. A command that may run only once excludes itself. The base language claims {@code keep},
   * {@code fileinto} and {@code redirect}.
   */
  public void claim(String command, Set<String> excluded) {
    if (ONLY_AT_DELIVERY.contains(command) && run.surroundings().triggered()) {
      throw new Fault(
          command + " cannot run in a trigger's script, since the message is not being delivered",
          "use redirect or notify");
    }
    for (Map.Entry<String, Claim> earlier : claims.entrySet()) {
      String other = earlier.getKey();
      if (excluded.contains(other) || earlier.getValue().excluded.contains(command)) {
        Place place = earlier.getValue().place;
        String where = " (" + place.file() + ":" + place.line() + ")";
        throw new Fault(
            other.equals(command)
                ? command + " has run for this message already" + where
                : command + " cannot go together with " + other + where,
            "put a stop after the first, or use elsif");
      }
    }
    claims.putIfAbsent(command, new Claim(run.place(), excluded));
  }

  /** Adds an action, and leaves the implicit keep alone. A repeat takes the place of the first. */
  public void add(Action action) {
    run.decided();
    int redirects = 0;
    for (int i = 0; i < actions.size(); i++) {
      if (repeats(actions.get(i), action)) {
        actions.set(i, actions.get(i) instanceof Action.Keep ? asKeep(action) : action);
        return;
      }
      redirects += actions.get(i) instanceof Action.Redirect ? 1 : 0;
    }
    if (action instanceof Action.Redirect && redirects == Limits.REDIRECTS) {
      throw new Fault("more than " + Limits.REDIRECTS + " redirects for one message");
    }
    if (actions.size() == Limits.ACTIONS) {
      throw new Fault("more than " + Limits.ACTIONS + " actions for one message");
    }
    actions.add(action);
  }

  /** Takes back the actions of this kind. */
  public void withdraw(Action.Kind kind) {
    actions.removeIf(action -> action.kind() == kind);
  }

  /** The actions so far, without the implicit keep. */
  public List<Action> soFar() {
    return Collections.unmodifiableList(actions);
  }

  public void cancelImplicitKeep() {
    implicitKeep = false;
  }

  /** The flags of a copy that names none of its own (RFC 5232 §3). */
  public Flags flags() {
    return flags;
  }

  public void setFlags(Flags flags) {
    this.flags = flags;
  }

  List<Action> result() {
    List<Action> result = new ArrayList<>(actions);
    if (implicitKeep) {
      Action keep = new Action.Keep(flags, run.edited());
      result.removeIf(action -> repeats(action, keep));
      result.add(keep);
    }
    if (run.surroundings().triggered()) {
      // RFC 6785 §3.1: edits never change the message that is kept.
      result.replaceAll(
          action ->
              action instanceof Action.Keep keep ? new Action.Keep(keep.flags(), null) : action);
    }
    for (Action action : result) {
      if (action instanceof Action.Keep
          || action instanceof Action.FileInto
          || action instanceof Action.Snooze
          || action instanceof Action.FileIntoAccount
          || action.kind().forwards()) {
        result.removeIf(Action.Discard.class::isInstance);
        break;
      }
    }
    return List.copyOf(result);
  }

  private static Action asKeep(Action action) {
    return action instanceof Action.FileInto file
        ? new Action.Keep(file.flags(), file.edited())
        : action;
  }

  private @Nullable Destination folder(Action action) {
    if (action instanceof Action.FileInto file) {
      return file.destination();
    }
    return action instanceof Action.Keep ? Destination.named(run.surroundings().mailbox()) : null;
  }

  private boolean repeats(Action first, Action second) {
    Destination one = folder(first);
    Destination other = folder(second);
    if (one != null && other != null) {
      return sameFolder(one, other);
    }
    if (first instanceof Action.FileIntoAccount a && second instanceof Action.FileIntoAccount b) {
      return a.account().equals(b.account()) && sameFolder(a.destination(), b.destination());
    }
    if (first instanceof Action.Redirect a && second instanceof Action.Redirect b) {
      int at = a.address().lastIndexOf('@');
      return a.address().equalsIgnoreCase(b.address())
          && a.address().regionMatches(0, b.address(), 0, at);
    }
    return first.getClass() == second.getClass() && first.equals(second);
  }

  private static boolean sameFolder(Destination a, Destination b) {
    boolean inbox = a.name().equalsIgnoreCase("INBOX") && b.name().equalsIgnoreCase("INBOX");
    return (inbox || a.name().equals(b.name()))
        && Objects.equals(a.specialUse(), b.specialUse())
        && Objects.equals(a.mailboxId(), b.mailboxId());
  }
}
