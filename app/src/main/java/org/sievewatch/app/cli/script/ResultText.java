package org.sievewatch.app.cli.script;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.config.Durations;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.action.ScriptError;
import org.sievewatch.engine.action.Wake;
import org.sievewatch.engine.message.Message;

/** A result for a person to read. */
final class ResultText {
  private static final int SHOWN = 70;

  private ResultText() {}

  static List<String> lines(String name, Message message, Outcome outcome, boolean explain) {
    List<String> lines = new ArrayList<>();
    lines.add(name + message.text("subject").map(subject -> ": " + brief(subject)).orElse(""));
    ScriptError error = outcome.error();
    if (error != null) {
      lines.add("  " + error.place() + ": error: " + error.text());
    }
    outcome.actions().forEach(action -> lines.add("  " + action(action)));
    outcome.logged().forEach(text -> lines.add("  (" + text + ")"));
    if (explain) {
      for (Reason reason : outcome.reasons()) {
        lines.add("    " + reason.file() + ":" + reason.line() + ": " + reason.source());
        if (!reason.matched().isEmpty()) {
          lines.add("        " + Wording.match(reason));
        }
      }
      if (outcome.reasons().isEmpty()) {
        lines.add("    no rule applied");
      }
    }
    return lines;
  }

  private static String action(Action action) {
    return switch (action.kind()) {
      case KEEP -> {
        Action.Keep keep = (Action.Keep) action;
        yield "keep" + flags(keep.flags()) + edited(keep.edited());
      }
      case FILEINTO -> {
        Action.FileInto file = (Action.FileInto) action;
        yield "fileinto "
            + folder(file.destination())
            + flags(file.flags())
            + edited(file.edited());
      }
      case SNOOZE -> {
        Action.Snooze snooze = (Action.Snooze) action;
        Wake wake = snooze.wake();
        yield "snooze"
            + flags(snooze.flags())
            + edited(snooze.edited())
            + " until "
            + snooze.until()
            + ", then into "
            + folder(wake.destination())
            + flags(new Flags(wake.addFlags(), wake.removeFlags()));
      }
      case EXPIRE ->
          "expire " + Durations.format(((Action.Expire) action).after()) + " after it arrived";
      case FILEINTO_ACCOUNT -> {
        Action.FileIntoAccount file = (Action.FileIntoAccount) action;
        yield "fileinto "
            + Wording.inAccount(folder(file.destination()), file.account())
            + flags(file.flags())
            + edited(file.edited());
      }
      case PIPE -> {
        Action.Pipe pipe = (Action.Pipe) action;
        yield "pipe to "
            + pipe.program()
            + pipe.arguments().stream()
                .map(each -> " \"" + brief(each) + "\"")
                .collect(Collectors.joining())
            + edited(pipe.edited());
      }
      case SAVE -> {
        Action.Save save = (Action.Save) action;
        yield "save " + String.join(", ", save.paths()) + " in " + save.directory();
      }
      case UNEXPIRE -> "unexpire";
      case DISCARD -> "discard";
      case REDIRECT -> {
        Action.Redirect redirect = (Action.Redirect) action;
        yield "redirect to " + redirect.address() + edited(redirect.edited());
      }
      case REJECT -> "reject \"" + brief(((Action.Reject) action).reason()) + "\"";
      case VACATION -> {
        Action.Vacation vacation = (Action.Vacation) action;
        yield "vacation to "
            + vacation.to()
            + ", subject \""
            + brief(vacation.subject())
            + "\""
            + copy(vacation.fcc());
      }
      case NOTIFY -> {
        Action.Notify notify = (Action.Notify) action;
        String message = notify.message();
        yield "notify "
            + notify.method()
            + (message == null ? "" : ", message \"" + brief(message) + "\"")
            + copy(notify.fcc());
      }
    };
  }

  private static String folder(Destination folder) {
    String use = folder.specialUse();
    return (use == null ? "" : "the " + use + " folder, else ") + '"' + folder.name() + '"';
  }

  private static String flags(Flags flags) {
    return (flags.set().isEmpty() ? "" : " with " + String.join(" ", flags.set()))
        + (flags.removed().isEmpty() ? "" : " without " + String.join(" ", flags.removed()));
  }

  private static String edited(@Nullable Message edited) {
    return edited == null ? "" : " (edited)";
  }

  private static String copy(Action.@Nullable Fcc fcc) {
    return fcc == null ? "" : ", copy in " + folder(fcc.destination());
  }

  private static String brief(String whole) {
    String text = whole.strip().replaceAll("\\s+", " ");
    return text.codePointCount(0, text.length()) <= SHOWN
        ? text
        : text.substring(0, text.offsetByCodePoints(0, SHOWN)) + "...";
  }
}
