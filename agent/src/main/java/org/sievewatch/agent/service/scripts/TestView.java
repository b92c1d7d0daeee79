package org.sievewatch.agent.service.scripts;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.action.ScriptError;

/**
 * What a script decided for one saved message.
 *
 * @param reasons null unless an explanation was asked for, and so is {@code log}
 */
public record TestView(
    List<ActionView> actions,
    @Nullable ErrorView error,
    @Json.OmitNull @Nullable List<Reason> reasons,
    @Json.OmitNull @Nullable List<String> log) {
  /** Why the script failed, and whether in compiling or in running. */
  public record ErrorView(String stage, @Json.Inline Place place, String text) {}

  /** An action, with the fields that its kind has. */
  public record ActionView(String action, @Json.Inline Map<String, Object> fields) {}

  public static TestView of(TestResult result, boolean explain) {
    Outcome outcome = result.outcome();
    ScriptError error = outcome.error();
    return new TestView(
        outcome.actions().stream()
            .map(action -> new ActionView(action.kind().word(), fields(action)))
            .toList(),
        error == null ? null : new ErrorView(result.stage(), error.place(), error.text()),
        explain ? outcome.reasons() : null,
        explain ? outcome.logged() : null);
  }

  private static Map<String, Object> fields(Action action) {
    return switch (action.kind()) {
      case KEEP -> Map.of("flags", ((Action.Keep) action).flags().set());
      case FILEINTO -> {
        Action.FileInto file = (Action.FileInto) action;
        yield two("mailbox", file.destination().name(), "flags", file.flags().set());
      }
      case SNOOZE -> {
        Action.Snooze snooze = (Action.Snooze) action;
        yield two(
            "mailbox", snooze.wake().destination().name(), "until", snooze.until().toString());
      }
      case FILEINTO_ACCOUNT -> {
        Action.FileIntoAccount file = (Action.FileIntoAccount) action;
        Map<String, Object> fields =
            two("mailbox", file.destination().name(), "flags", file.flags().set());
        fields.put("account", file.account());
        yield fields;
      }
      case PIPE -> {
        Action.Pipe pipe = (Action.Pipe) action;
        yield two("program", pipe.program(), "arguments", pipe.arguments());
      }
      case SAVE -> {
        Action.Save save = (Action.Save) action;
        yield two("directory", save.directory(), "files", save.paths());
      }
      case EXPIRE -> Map.of("seconds", ((Action.Expire) action).after().toSeconds());
      case DISCARD, UNEXPIRE -> Map.of();
      case REDIRECT -> Map.of("address", ((Action.Redirect) action).address());
      case REJECT -> Map.of("reason", ((Action.Reject) action).reason());
      case VACATION -> {
        Action.Vacation vacation = (Action.Vacation) action;
        yield two("to", vacation.to(), "subject", vacation.subject());
      }
      case NOTIFY -> Map.of("method", ((Action.Notify) action).method());
    };
  }

  /** In this order, so that the output is the same in every run. */
  private static Map<String, Object> two(String first, Object one, String second, Object other) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put(first, one);
    fields.put(second, other);
    return fields;
  }
}
