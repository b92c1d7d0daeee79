package org.sievewatch.agent.model;

import java.util.List;
import org.sievewatch.engine.action.Action;

/**
 * What the journal keeps of an action that a script chose.
 *
 * @param target the folder as the script names it, the address, the notification's method, the
 *     program or the directory; else empty
 * @param edited whether it stores an edited version
 */
public record ChosenAction(Action.Kind kind, String target, List<String> flags, boolean edited) {
  public static final ChosenAction KEEP = plain(Action.Kind.KEEP, "");

  public static ChosenAction of(Action action) {
    Action.Kind kind = action.kind();
    return switch (kind) {
      case KEEP -> {
        Action.Keep keep = (Action.Keep) action;
        yield new ChosenAction(kind, "", keep.flags().set(), keep.edited() != null);
      }
      case FILEINTO -> {
        Action.FileInto file = (Action.FileInto) action;
        yield new ChosenAction(
            kind, file.destination().name(), file.flags().set(), file.edited() != null);
      }
      case SNOOZE -> {
        Action.Snooze snooze = (Action.Snooze) action;
        yield new ChosenAction(kind, "", snooze.flags().set(), snooze.edited() != null);
      }
      case FILEINTO_ACCOUNT -> {
        Action.FileIntoAccount file = (Action.FileIntoAccount) action;
        yield new ChosenAction(
            kind,
            Wording.inAccount(file.destination().name(), file.account()),
            file.flags().set(),
            file.edited() != null);
      }
      case PIPE -> plain(kind, ((Action.Pipe) action).program());
      case SAVE -> plain(kind, ((Action.Save) action).directory());
      case DISCARD, REJECT, EXPIRE, UNEXPIRE -> plain(kind, "");
      case REDIRECT -> plain(kind, ((Action.Redirect) action).address());
      case VACATION -> plain(kind, ((Action.Vacation) action).to());
      // The URI's query holds the notification's text.
      case NOTIFY -> plain(kind, ((Action.Notify) action).method().split("\\?", 2)[0]);
    };
  }

  public static ChosenAction plain(Action.Kind kind, String target) {
    return new ChosenAction(kind, target, List.of(), false);
  }

  /** Whether something leaves for it that cannot be taken back, and so not for old mail. */
  public boolean sends() {
    return switch (kind) {
      case REDIRECT, REJECT, VACATION, NOTIFY, PIPE -> true;
      case KEEP, FILEINTO, DISCARD, SNOOZE, EXPIRE, UNEXPIRE, FILEINTO_ACCOUNT, SAVE -> false;
    };
  }
}
