package org.sievewatch.agent.adapter.state;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;

/** An entry's steps as bytes. The lists of codes are the stored format: add to their ends only. */
final class StepFormat {
  static final List<Action.Kind> ACTIONS =
      List.of(
          Action.Kind.KEEP,
          Action.Kind.FILEINTO,
          Action.Kind.DISCARD,
          Action.Kind.REDIRECT,
          Action.Kind.REJECT,
          Action.Kind.VACATION,
          Action.Kind.NOTIFY,
          Action.Kind.SNOOZE,
          Action.Kind.EXPIRE,
          Action.Kind.UNEXPIRE,
          Action.Kind.FILEINTO_ACCOUNT,
          Action.Kind.PIPE,
          Action.Kind.SAVE);
  static final List<Operation.Kind> OPERATIONS =
      List.of(
          Operation.Kind.COPY,
          Operation.Kind.MOVE,
          Operation.Kind.APPEND,
          Operation.Kind.FLAG,
          Operation.Kind.FLAG_PLACED,
          Operation.Kind.DELETE,
          Operation.Kind.DROP_COPY,
          Operation.Kind.SEND,
          Operation.Kind.REMEMBER,
          Operation.Kind.SET_TIMER,
          Operation.Kind.END_TIMER,
          Operation.Kind.COPY_TO_ACCOUNT,
          Operation.Kind.DROP_FROM_ACCOUNT,
          Operation.Kind.PIPE,
          Operation.Kind.POST,
          Operation.Kind.SAVE);
  static final List<Step.Progress> PROGRESS =
      List.of(
          Step.Progress.PLANNED,
          Step.Progress.WAITING,
          Step.Progress.SENDING,
          Step.Progress.DONE,
          Step.Progress.SKIPPED,
          Step.Progress.FAILED,
          Step.Progress.IN_DOUBT);

  /** Where the entry's message was found. Most steps act on it there, and need not repeat it. */
  private final MessageRef source;

  StepFormat(MessageRef source) {
    this.source = source;
  }

  void write(BinaryOut out, Step step) {
    operation(out, step.operation())
        .list(step.after(), (list, index) -> list.number(index))
        .code(step.progress(), PROGRESS)
        .number(step.placedUid());
    writeNote(out, step.note());
  }

  Step read(BinaryIn in) {
    return new Step(
        operation(in), in.list(BinaryIn::index), in.code(PROGRESS), in.number(), readNote(in));
  }

  static void writeNote(BinaryOut out, Note note) {
    if (note.isNone()) {
      out.text("");
      return;
    }
    out.text(note.kind().name()).texts(note.values());
    writeNote(out, Objects.requireNonNullElse(note.reason(), Note.NONE));
  }

  static Note readNote(BinaryIn in) {
    String kind = in.text();
    return kind.isEmpty()
        ? Note.NONE
        : new Note(Note.Kind.valueOf(kind), in.texts(), null).because(readNote(in));
  }

  static BinaryOut writeRef(BinaryOut out, MessageRef ref) {
    return out.text(ref.mailbox()).number(ref.uidValidity()).number(ref.uid());
  }

  static MessageRef readRef(BinaryIn in) {
    return new MessageRef(in.text(), in.number(), in.number());
  }

  private BinaryOut operation(BinaryOut out, Operation operation) {
    out.code(operation.kind(), OPERATIONS);
    return switch (operation.kind()) {
      case COPY -> {
        Operation.Copy copy = (Operation.Copy) operation;
        yield target(ref(out, copy.from()), copy.to());
      }
      case MOVE -> {
        Operation.Move move = (Operation.Move) operation;
        yield target(ref(out, move.from()), move.to());
      }
      case APPEND -> {
        Operation.Append append = (Operation.Append) operation;
        yield target(out, append.to())
            .text(append.payload())
            .text(append.fingerprint())
            .texts(append.flags())
            .time(append.received())
            .flag(append.edited());
      }
      case FLAG -> {
        Operation.Flag flag = (Operation.Flag) operation;
        yield ref(out, flag.at()).texts(flag.add()).texts(flag.remove());
      }
      case FLAG_PLACED -> {
        Operation.FlagPlaced flag = (Operation.FlagPlaced) operation;
        yield out.number(flag.step()).texts(flag.add()).texts(flag.remove());
      }
      case DELETE -> {
        Operation.Delete delete = (Operation.Delete) operation;
        yield ref(out, delete.at()).flag(delete.expunge());
      }
      case DROP_COPY -> {
        Operation.DropCopy drop = (Operation.DropCopy) operation;
        yield ref(ref(out, drop.at()), drop.keeper());
      }
      case SEND -> {
        Operation.Send send = (Operation.Send) operation;
        yield out.code(send.action(), ACTIONS)
            .text(send.sender())
            .texts(send.recipients())
            .text(send.payload());
      }
      case REMEMBER -> {
        Operation.Remember mark = (Operation.Remember) operation;
        yield out.text(mark.key()).time(mark.expires());
      }
      case SET_TIMER -> TimerFormat.write(out, (Operation.SetTimer) operation);
      case END_TIMER -> {
        Operation.EndTimer end = (Operation.EndTimer) operation;
        yield out.number(end.entry()).number(end.step());
      }
      case COPY_TO_ACCOUNT -> copyToAccount(out, (Operation.CopyToAccount) operation);
      case DROP_FROM_ACCOUNT -> {
        Operation.DropFromAccount drop = (Operation.DropFromAccount) operation;
        out.text(drop.account()).text(drop.identity()).time(drop.received());
        yield ref(target(out, drop.since()).number(drop.uid()), drop.keeper());
      }
      case PIPE -> {
        Operation.Pipe pipe = (Operation.Pipe) operation;
        out.text(pipe.program()).texts(pipe.arguments()).text(pipe.sender()).text(pipe.recipient());
        yield out.flag(pipe.tries()).text(pipe.payload());
      }
      case POST -> {
        Operation.Post post = (Operation.Post) operation;
        yield out.text(post.webhook()).number(post.importance()).text(post.payload());
      }
      case SAVE -> {
        Operation.Save save = (Operation.Save) operation;
        out.text(save.directory()).text(save.subfolder());
        yield out.text(save.name()).text(save.savedAs()).text(save.payload());
      }
    };
  }

  private Operation operation(BinaryIn in) {
    return switch (in.code(OPERATIONS)) {
      case COPY -> new Operation.Copy(ref(in), target(in));
      case MOVE -> new Operation.Move(ref(in), target(in));
      case APPEND ->
          new Operation.Append(target(in), in.text(), in.text(), in.texts(), in.time(), in.flag());
      case FLAG -> new Operation.Flag(ref(in), in.texts(), in.texts());
      case FLAG_PLACED -> new Operation.FlagPlaced(in.index(), in.texts(), in.texts());
      case DELETE -> new Operation.Delete(ref(in), in.flag());
      case DROP_COPY -> new Operation.DropCopy(ref(in), ref(in));
      case SEND -> new Operation.Send(in.code(ACTIONS), in.text(), in.texts(), in.text());
      case REMEMBER -> new Operation.Remember(in.text(), in.time());
      case SET_TIMER -> TimerFormat.read(in);
      case END_TIMER -> new Operation.EndTimer(in.number(), in.index());
      case COPY_TO_ACCOUNT -> copyToAccount(in);
      case DROP_FROM_ACCOUNT ->
          new Operation.DropFromAccount(
              in.text(), in.text(), in.time(), target(in), in.number(), ref(in));
      case PIPE ->
          new Operation.Pipe(in.text(), in.texts(), in.text(), in.text(), in.flag(), in.text());
      case POST -> new Operation.Post(in.text(), in.index(), in.text());
      case SAVE -> new Operation.Save(in.text(), in.text(), in.text(), in.text(), in.text());
    };
  }

  private BinaryOut copyToAccount(BinaryOut out, Operation.CopyToAccount copy) {
    Operation.Upload upload = copy.upload();
    Target to = copy.to();
    ref(writeDestination(out.text(copy.account()), copy.folder()), copy.from())
        .text(upload.login())
        .text(upload.payload())
        .text(upload.fingerprint())
        .texts(upload.flags())
        .time(upload.received())
        .flag(upload.old())
        .flag(to != null);
    return (to == null ? out : target(out, to)).text(copy.stored());
  }

  private Operation copyToAccount(BinaryIn in) {
    return new Operation.CopyToAccount(
        in.text(),
        readDestination(in),
        ref(in),
        new Operation.Upload(in.text(), in.text(), in.text(), in.texts(), in.time(), in.flag()),
        in.flag() ? target(in) : null,
        in.text());
  }

  static BinaryOut writeDestination(BinaryOut out, Destination to) {
    return out.text(to.name())
        .text(Objects.requireNonNullElse(to.specialUse(), ""))
        .text(Objects.requireNonNullElse(to.mailboxId(), ""))
        .flag(to.computed());
  }

  static Destination readDestination(BinaryIn in) {
    return new Destination(in.text(), ifAny(in.text()), ifAny(in.text()), in.flag());
  }

  private static @Nullable String ifAny(String text) {
    return text.isEmpty() ? null : text;
  }

  private BinaryOut ref(BinaryOut out, MessageRef ref) {
    return ref.equals(source) ? out.flag(true) : writeRef(out.flag(false), ref);
  }

  private MessageRef ref(BinaryIn in) {
    return in.flag() ? source : readRef(in);
  }

  private static BinaryOut target(BinaryOut out, Target target) {
    return out.text(target.mailbox())
        .number(target.uidValidity())
        .number(target.uidNext())
        .flag(target.created());
  }

  private static Target target(BinaryIn in) {
    return new Target(in.text(), in.number(), in.number(), in.flag());
  }
}
