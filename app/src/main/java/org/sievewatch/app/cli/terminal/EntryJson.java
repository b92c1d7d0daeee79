package org.sievewatch.app.cli.terminal;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.config.Account;

/** An entry as every command prints it under {@code --json}. */
public final class EntryJson {
  private EntryJson() {}

  /** In an entry that is only planned, {@code id} and {@code run} are null. */
  public static JsonObject of(Account account, Entry entry) {
    MessageSnapshot message = entry.message();
    JsonObject json = new JsonObject();
    json.addProperty("id", orNull(entry.id()));
    json.addProperty("run", orNull(entry.run().id()));
    json.addProperty("command", word(entry.run().kind()));
    json.addProperty(
        "time", entry.at().truncatedTo(java.time.temporal.ChronoUnit.SECONDS).toString());
    json.addProperty("account", account.name());
    json.addProperty("mailbox", message.ref().mailbox());
    json.addProperty("uid", message.ref().uid());
    json.addProperty("message_id", message.messageId());
    json.addProperty("from", message.from());
    json.addProperty("subject", message.subject());
    json.addProperty("decision", word(entry.decision().kind()));
    json.add("actions", strings(entry.decision().actions()));
    JsonArray steps = new JsonArray();
    entry.steps().stream()
        .filter(step -> !(step.operation() instanceof Operation.Remember))
        .forEach(step -> steps.add(step(entry, step)));
    json.add("steps", steps);
    json.add("notes", strings(entry.decision().notes()));
    json.addProperty("undoes", orNull(entry.decision().undoes()));
    return json;
  }

  private static JsonObject step(Entry entry, Step step) {
    Operation operation = step.operation();
    JsonObject json = new JsonObject();
    if (operation instanceof Operation.Placing placing) {
      json.addProperty(
          "step",
          placing instanceof Operation.Move
              ? "move"
              : placing instanceof Operation.Copy ? "copy" : "append");
      json.addProperty("mailbox", placing.to().mailbox());
    } else if (operation instanceof Operation.Flag flag) {
      flags(json, flag.at().mailbox(), flag.add(), flag.remove());
    } else if (operation instanceof Operation.FlagPlaced flag) {
      flags(
          json,
          ((Operation.Placing) entry.steps().get(flag.step()).operation()).to().mailbox(),
          flag.add(),
          flag.remove());
    } else if (operation instanceof Operation.Delete delete) {
      json.addProperty("step", delete.expunge() ? "expunge" : "delete");
      json.addProperty("mailbox", delete.at().mailbox());
    } else if (operation instanceof Operation.DropCopy drop) {
      json.addProperty("step", "remove_copy");
      json.addProperty("mailbox", drop.at().mailbox());
    } else if (operation instanceof Operation.Send send) {
      json.addProperty("step", send.action());
      json.add("to", strings(send.recipients()));
    }
    json.addProperty("state", word(step.progress()));
    json.addProperty("note", step.note().isEmpty() ? null : step.note());
    return json;
  }

  private static void flags(
      JsonObject json, String mailbox, List<String> add, List<String> remove) {
    json.addProperty("step", "flag");
    json.addProperty("mailbox", mailbox);
    json.add("add", strings(add));
    json.add("remove", strings(remove));
  }

  private static @Nullable Long orNull(long id) {
    return id == 0 ? null : id;
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }

  private static JsonArray strings(List<String> values) {
    JsonArray array = new JsonArray();
    values.forEach(array::add);
    return array;
  }
}
