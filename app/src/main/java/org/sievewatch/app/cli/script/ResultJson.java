package org.sievewatch.app.cli.script;

import com.google.gson.JsonArray;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import java.util.List;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.action.ScriptError;

/** A verdict as JSON. */
final class ResultJson {
  private ResultJson() {}

  /** Adds the verdict to {@code line}, which says what it is about. */
  static JsonObject result(JsonObject line, TestResult verdict, boolean explain) {
    Outcome outcome = verdict.outcome();
    JsonArray actions = new JsonArray();
    outcome.actions().forEach(action -> actions.add(action(action)));
    line.add("actions", actions);
    ScriptError error = outcome.error();
    if (error == null) {
      line.add("error", JsonNull.INSTANCE);
    } else {
      JsonObject fault = new JsonObject();
      fault.addProperty("stage", verdict.stage());
      line.add("error", fault(fault, error.place(), error.text()));
    }
    if (explain) {
      JsonArray reasons = new JsonArray();
      outcome.reasons().forEach(reason -> reasons.add(reason(reason)));
      line.add("reasons", reasons);
      line.add("log", strings(outcome.logged()));
    }
    return line;
  }

  static JsonObject fault(JsonObject into, Place place, String text) {
    into.addProperty("file", place.file());
    into.addProperty("line", place.line());
    into.addProperty("column", place.column());
    into.addProperty("text", text);
    return into;
  }

  private static JsonObject action(Action action) {
    if (action instanceof Action.Keep keep) {
      return flagged(object("action", "keep"), keep.flags());
    } else if (action instanceof Action.FileInto file) {
      return flagged(
          object("action", "fileinto", "mailbox", file.destination().name()), file.flags());
    } else if (action instanceof Action.Redirect redirect) {
      return object("action", "redirect", "address", redirect.address());
    } else if (action instanceof Action.Reject reject) {
      return object("action", "reject", "reason", reject.reason());
    } else if (action instanceof Action.Vacation vacation) {
      return object("action", "vacation", "to", vacation.to(), "subject", vacation.subject());
    } else if (action instanceof Action.Notify notify) {
      return object("action", "notify", "method", notify.method());
    }
    return object("action", "discard");
  }

  private static JsonObject reason(Reason reason) {
    JsonObject object = object("file", reason.file());
    object.addProperty("line", reason.line());
    object.addProperty("source", reason.source());
    object.addProperty("matched", reason.matched());
    return object;
  }

  private static JsonObject flagged(JsonObject action, Flags flags) {
    action.add("flags", strings(flags.set()));
    return action;
  }

  private static JsonArray strings(List<String> values) {
    JsonArray array = new JsonArray();
    values.forEach(array::add);
    return array;
  }

  static JsonObject object(String... namesAndValues) {
    JsonObject object = new JsonObject();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      object.addProperty(namesAndValues[i], namesAndValues[i + 1]);
    }
    return object;
  }
}
