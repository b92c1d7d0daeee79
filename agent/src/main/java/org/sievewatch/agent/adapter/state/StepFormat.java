package org.sievewatch.agent.adapter.state;

import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;

/** A step as JSON. The names here are the stored format. */
final class StepFormat {
  private StepFormat() {}

  static void write(JsonOut out, Step step) {
    writeOperation(out, step.operation());
    out.indexes("after", step.after())
        .text("progress", step.progress().name())
        .number("placedUid", step.placedUid())
        .text("note", step.note());
  }

  static Step read(JsonIn in) {
    return new Step(
        readOperation(in),
        in.indexes("after"),
        Step.Progress.valueOf(in.text("progress")),
        in.number("placedUid"),
        in.text("note"));
  }

  static void writeRef(JsonOut out, MessageRef ref) {
    out.text("mailbox", ref.mailbox())
        .number("validity", ref.uidValidity())
        .number("uid", ref.uid());
  }

  static MessageRef readRef(JsonIn in) {
    return new MessageRef(in.text("mailbox"), in.number("validity"), in.number("uid"));
  }

  private static void writeOperation(JsonOut out, Operation operation) {
    if (operation instanceof Operation.Move move) {
      out.text("do", "move").object("from", move.from(), StepFormat::writeRef);
    } else if (operation instanceof Operation.Copy copy) {
      out.text("do", "copy").object("from", copy.from(), StepFormat::writeRef);
    } else if (operation instanceof Operation.Append append) {
      out.text("do", "append")
          .text("payload", append.payload())
          .text("fingerprint", append.fingerprint())
          .texts("flags", append.flags())
          .time("received", append.received())
          .flag("edited", append.edited());
    } else if (operation instanceof Operation.Flag flag) {
      out.text("do", "flag")
          .object("at", flag.at(), StepFormat::writeRef)
          .texts("add", flag.add())
          .texts("remove", flag.remove());
    } else if (operation instanceof Operation.FlagPlaced flag) {
      out.text("do", "flagPlaced")
          .number("step", flag.step())
          .texts("add", flag.add())
          .texts("remove", flag.remove());
    } else if (operation instanceof Operation.Delete delete) {
      out.text("do", "delete")
          .object("at", delete.at(), StepFormat::writeRef)
          .flag("expunge", delete.expunge());
    } else if (operation instanceof Operation.DropCopy drop) {
      out.text("do", "dropCopy")
          .object("at", drop.at(), StepFormat::writeRef)
          .object("keeper", drop.keeper(), StepFormat::writeRef);
    } else if (operation instanceof Operation.Send send) {
      out.text("do", "send")
          .text("action", send.action())
          .text("sender", send.sender())
          .texts("recipients", send.recipients())
          .text("payload", send.payload());
    } else if (operation instanceof Operation.Remember mark) {
      out.text("do", "remember").text("key", mark.key()).time("expires", mark.expires());
    } else {
      throw new IllegalArgumentException("no stored form for " + operation.getClass());
    }
    if (operation instanceof Operation.Placing placing) {
      out.object("to", placing.to(), StepFormat::writeTarget);
    }
  }

  private static Operation readOperation(JsonIn in) {
    return switch (in.text("do")) {
      case "move" -> new Operation.Move(readRef(in.object("from")), readTarget(in.object("to")));
      case "copy" -> new Operation.Copy(readRef(in.object("from")), readTarget(in.object("to")));
      case "append" ->
          new Operation.Append(
              readTarget(in.object("to")),
              in.text("payload"),
              in.text("fingerprint"),
              in.texts("flags"),
              in.time("received"),
              in.flag("edited"));
      case "flag" ->
          new Operation.Flag(readRef(in.object("at")), in.texts("add"), in.texts("remove"));
      case "flagPlaced" ->
          new Operation.FlagPlaced((int) in.number("step"), in.texts("add"), in.texts("remove"));
      case "delete" -> new Operation.Delete(readRef(in.object("at")), in.flag("expunge"));
      case "dropCopy" ->
          new Operation.DropCopy(readRef(in.object("at")), readRef(in.object("keeper")));
      case "send" ->
          new Operation.Send(
              in.text("action"), in.text("sender"), in.texts("recipients"), in.text("payload"));
      case "remember" -> new Operation.Remember(in.text("key"), in.time("expires"));
      default -> throw new IllegalArgumentException("unknown operation " + in.text("do"));
    };
  }

  private static void writeTarget(JsonOut out, Target target) {
    out.text("mailbox", target.mailbox())
        .number("validity", target.uidValidity())
        .number("uidNext", target.uidNext());
  }

  private static Target readTarget(JsonIn in) {
    return new Target(in.text("mailbox"), in.number("validity"), in.number("uidNext"));
  }
}
