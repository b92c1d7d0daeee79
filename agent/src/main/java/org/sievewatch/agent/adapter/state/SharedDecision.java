package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.engine.action.Reason;

/**
 * The part of a decision that many messages have in common, and that is stored once for them all.
 *
 * @param lines the lines that decided, without what each matched in one message
 * @param folders where the steps put the message
 */
record SharedDecision(List<ChosenAction> actions, List<Reason> lines, List<String> folders) {
  static final SharedDecision NONE = new SharedDecision(List.of(), List.of(), List.of());

  static SharedDecision of(Entry entry) {
    List<Reason> lines = new ArrayList<>(entry.decision().reasons().size());
    for (Reason reason : entry.decision().reasons()) {
      lines.add(new Reason(reason.file(), reason.line(), reason.source(), ""));
    }
    return new SharedDecision(entry.decision().actions(), lines, entry.destinations());
  }

  static SharedDecision read(byte[] body) {
    BinaryIn in = new BinaryIn(body);
    return new SharedDecision(
        in.list(
            action ->
                new ChosenAction(
                    action.code(StepFormat.ACTIONS), action.text(), action.texts(), action.flag())),
        in.list(line -> new Reason(line.text(), line.index(), line.text(), "")),
        in.texts());
  }

  byte[] body() {
    return new BinaryOut()
        .list(
            actions,
            (out, action) ->
                out.code(action.kind(), StepFormat.ACTIONS)
                    .text(action.target())
                    .texts(action.flags())
                    .flag(action.edited()))
        .list(lines, (out, line) -> out.text(line.file()).number(line.line()).text(line.source()))
        .texts(folders)
        .end();
  }

  /** The text in which {@link #key(ScriptLine)} and {@link #key(String)} are searched. */
  byte[] keys() {
    StringBuilder keys = new StringBuilder();
    lines.forEach(line -> keys.append(lineKey(line.file(), line.line())));
    folders.forEach(folder -> keys.append(folderKey(folder)));
    return keys.toString().getBytes(UTF_8);
  }

  static byte[] key(ScriptLine line) {
    return lineKey(line.file(), line.line()).getBytes(UTF_8);
  }

  static byte[] key(String folder) {
    return folderKey(folder).getBytes(UTF_8);
  }

  /** It starts with a slash, so that the end of a path is found only at the start of a name. */
  private static String lineKey(String file, int line) {
    String path = file.replace('\\', '/');
    return (path.startsWith("/") ? "" : "/") + path + "\0" + line + "\0";
  }

  private static String folderKey(String folder) {
    return "\1" + folder + "\1";
  }
}
