package org.sievewatch.junit.api;

import java.util.List;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.engine.action.Reason;
import org.sievewatch.engine.api.DecidingLine;

/** What a failure shows: what was done with a message, and the lines of the script that decided. */
final class Explanation {
  private Explanation() {}

  /** Each line starts with a line break, so that it can follow a sentence. */
  static String of(List<Entry> entries) {
    StringBuilder text = new StringBuilder();
    for (Entry entry : entries) {
      text.append("\n  ")
          .append(Wording.message(entry.message()))
          .append(", in ")
          .append(LoopbackServer.shown(entry.message().ref().mailbox()))
          .append(": ")
          .append(Wording.result(entry, false));
      for (Reason reason : entry.decision().reasons()) {
        DecidingLine line =
            new DecidingLine(reason.file(), reason.line(), reason.source(), reason.matched());
        text.append("\n    ").append(SafeText.line(line.toString()));
      }
      if (entry.decision().kind() == Decision.Kind.FILTERED
          && entry.decision().reasons().isEmpty()) {
        text.append("\n    no line of the script chose an action, so the message was kept");
      }
    }
    return text.toString();
  }
}
