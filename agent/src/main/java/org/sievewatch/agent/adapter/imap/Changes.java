package org.sievewatch.agent.adapter.imap;

import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.sievewatch.agent.adapter.imap.Command.Kind;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;

/** The commands that change mail. There is no EXPUNGE and no CLOSE: both destroy marked mail. */
final class Changes {
  /**
   * A larger message waits for the go-ahead, so that a refusal comes before the upload. Beside such
   * an upload, a round trip costs little.
   */
  private static final int LARGEST_UNASKED = 1 << 20;

  private final Pipeline pipeline;

  Changes(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  Pending<Reply> copy(Uids uids, String folder) {
    return queue(Kind.COPY, "UID COPY ", uids, " " + pipeline.quoted(folder), folder);
  }

  Pending<Reply> move(Uids uids, String folder) {
    require("MOVE");
    return queue(Kind.TAKE, "UID MOVE ", uids, " " + pipeline.quoted(folder), folder);
  }

  Pending<Reply> expunge(Uids uids) {
    require("UIDPLUS");
    return queue(Kind.TAKE, "UID EXPUNGE ", uids, "", "");
  }

  Pending<Reply> store(Uids uids, boolean add, List<String> flags) {
    for (String flag : flags) {
      if (!ImapSyntax.isFlag(flag)) {
        return pipeline.pending(Status.cannot("IMAP has no such flag as " + flag)::reply);
      }
    }
    String change = (add ? " +" : " -") + "FLAGS.SILENT (" + String.join(" ", flags) + ")";
    Kind kind = add ? Kind.ADD_FLAGS : Kind.REMOVE_FLAGS;
    return queue(kind, "UID STORE ", flags.isEmpty() ? Uids.NONE : uids, change, "");
  }

  Pending<Reply> append(String folder, List<String> flags, Instant received, Content message) {
    StringJoiner flagList = new StringJoiner(" ", " (", ")").setEmptyValue("");
    for (String flag : flags) {
      // They are the original's, and a server may list a keyword that it would not take back.
      if (ImapSyntax.isFlag(flag)) {
        flagList.add(flag);
      }
    }
    long size = message.size();
    boolean atOnce = size <= LARGEST_UNASKED && pipeline.offered().takesAtOnce(size);
    String text =
        ("APPEND " + pipeline.quoted(folder) + flagList)
            + (" \"" + Dates.dayAndTime(received) + "\"")
            + (" {" + size + (atOnce ? "+}" : "}"));
    Append append = new Append(text, folder, message, atOnce);
    pipeline.queue(append);
    return pipeline.pending(() -> append.reply);
  }

  private void require(String capability) {
    if (!pipeline.offered().has(capability)) {
      throw new IllegalStateException("the server does not offer " + capability);
    }
  }

  private Pending<Reply> queue(Kind kind, String verb, Uids uids, String rest, String folder) {
    Merged merged = new Merged();
    for (Uids part : pipeline.parts(uids, verb.length() + rest.length())) {
      pipeline.queue(new Part(kind, verb + part.written() + rest, folder, part, merged));
    }
    return pipeline.pending(merged::reply);
  }

  /** The answers to the parts of one request. */
  private static final class Merged {
    final Map<Long, Long> placed = new HashMap<>();
    long uidValidity;
    private Status verdict = new Status(true, false, "", "", "");

    void add(Status status) {
      verdict = rank(status) >= rank(verdict) ? status : verdict;
    }

    /** What may pass comes first, since giving up on the whole would give up on that part too. */
    private static int rank(Status status) {
      return switch (status.reply().status()) {
        case OK -> 0;
        case REFUSED_PERMANENTLY -> 1;
        case REFUSED_FOR_NOW -> 2;
      };
    }

    Reply reply() {
      return verdict.reply(Collections.unmodifiableMap(placed), uidValidity);
    }
  }

  private static final class Part extends Command {
    private final Merged merged;

    Part(Kind kind, String text, String folder, Uids uids, Merged merged) {
      super(kind, text, folder, uids);
      this.merged = merged;
    }

    /** RFC 6851 §4.3 advises an untagged COPYUID; Gmail has it in the tagged reply. */
    @Override
    boolean hear(Line line) {
      return line.isOK() && !folder.isEmpty() && place(line.status());
    }

    @Override
    void end(Status status) {
      place(status);
      // RFC 9738 §3: under this OK, only some of the messages were dealt with.
      boolean partly = status.ok() && status.code().equals("MESSAGELIMIT");
      merged.add(partly ? new Status(false, false, status.code(), "", status.text()) : status);
    }

    /** Several come in a row from pipelined commands, so each is known by its source UIDs. */
    private boolean place(Status status) {
      if (!status.code().equals("COPYUID")) {
        return false;
      }
      ReplyTokens details = status.details();
      long uidValidity = details.number();
      // GreenMail names the first UID twice, in both sets.
      long[] sources = Uids.expand(details.word(), uids.size() + 1);
      long[] targets = Uids.expand(details.word(), uids.size() + 1);
      if (uidValidity < 0
          || sources == null
          || targets == null
          || sources.length != targets.length) {
        return false;
      }
      for (long source : sources) {
        if (!uids.has(source) || merged.placed.containsKey(source)) {
          return false;
        }
      }
      for (int i = 0; i < sources.length; i++) {
        merged.placed.put(sources[i], targets[i]);
      }
      merged.uidValidity = uidValidity;
      return true;
    }
  }

  private final class Append extends Command {
    private final Content message;
    private final long size;
    private final boolean atOnce;
    Reply reply = Reply.OK;

    Append(String text, String folder, Content message, boolean atOnce) {
      super(Kind.APPEND, text, folder, Uids.NONE);
      this.message = message;
      this.size = message.size();
      this.atOnce = atOnce;
    }

    @Override
    long weight() {
      return text.length() + size;
    }

    @Override
    boolean begin() {
      if (atOnce) {
        proceed();
      }
      return !atOnce;
    }

    @Override
    void proceed() {
      try {
        pipeline.connection().addLiteral(message);
      } catch (IOException unreadable) {
        // The connection is closed before the command's line ends, so nothing is stored.
        throw new Failure(
            Problem.Severity.DEFERRED,
            "cannot read an upload",
            "cannot read the edited message for "
                + folder
                + ": "
                + unreadable.getMessage()
                + ". The original stays; check the folder for temporary files.",
            unreadable);
      }
      pipeline.connection().addLine("");
    }

    @Override
    void end(Status status) {
      ReplyTokens details = status.details();
      long uidValidity = details.number();
      long uid = details.number();
      boolean placed = status.code().equals("APPENDUID") && uidValidity >= 0 && uid > 0;
      reply = placed ? status.reply(Map.of(0L, uid), uidValidity) : status.reply();
    }
  }
}
