package org.sievewatch.agent.service.history;

import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.engine.action.Wake;

/** One step of an entry. Which of the optional fields it has depends on {@code step}. */
public record StepView(
    String step,
    @Json.OmitNull @Nullable String mailbox,
    @Json.OmitNull @Nullable String account,
    @Json.OmitNull @Nullable String directory,
    @Json.OmitNull @Nullable String file,
    @Json.OmitNull @Nullable List<String> add,
    @Json.OmitNull @Nullable List<String> remove,
    @Json.OmitNull @Nullable List<String> to,
    @Json.OmitNull @Nullable Instant due,
    Step.Progress state,
    @Nullable String note) {
  private StepView(
      String word,
      @Nullable String mailbox,
      @Nullable List<String> add,
      @Nullable List<String> remove,
      @Nullable List<String> to,
      @Nullable Instant due,
      Step step) {
    this(word, mailbox, null, null, null, add, remove, to, due, step.progress(), note(step));
  }

  /** Empty for a step that is only bookkeeping. */
  static Optional<StepView> of(Entry entry, Step step) {
    Operation operation = step.operation();
    return switch (operation.kind()) {
      case MOVE -> in("move", ((Operation.Move) operation).to().mailbox(), step);
      case COPY -> in("copy", ((Operation.Copy) operation).to().mailbox(), step);
      case APPEND -> in("append", ((Operation.Append) operation).to().mailbox(), step);
      case DROP_COPY -> in("remove_copy", ((Operation.DropCopy) operation).at().mailbox(), step);
      case DELETE -> {
        Operation.Delete delete = (Operation.Delete) operation;
        yield in(delete.expunge() ? "expunge" : "delete", delete.at().mailbox(), step);
      }
      case FLAG -> {
        Operation.Flag flag = (Operation.Flag) operation;
        yield flags(flag.at().mailbox(), flag.add(), flag.remove(), step);
      }
      case FLAG_PLACED -> {
        Operation.FlagPlaced flag = (Operation.FlagPlaced) operation;
        yield flags(entry.folderOf(flag), flag.add(), flag.remove(), step);
      }
      case COPY_TO_ACCOUNT -> {
        Operation.CopyToAccount copy = (Operation.CopyToAccount) operation;
        yield inAccount("append", copy.mailbox(), copy.account(), step);
      }
      case DROP_FROM_ACCOUNT -> {
        Operation.DropFromAccount drop = (Operation.DropFromAccount) operation;
        yield inAccount("remove_copy", drop.since().mailbox(), drop.account(), step);
      }
      case SAVE -> {
        Operation.Save save = (Operation.Save) operation;
        yield Optional.of(
            new StepView(
                "save",
                null,
                null,
                save.directory(),
                save.path(),
                null,
                null,
                null,
                null,
                step.progress(),
                note(step)));
      }
      case SEND, PIPE, POST -> {
        Operation.Outgoing send = (Operation.Outgoing) operation;
        yield Optional.of(
            new StepView(send.action().word(), null, null, null, send.recipients(), null, step));
      }
      case SET_TIMER -> {
        Operation.SetTimer timer = (Operation.SetTimer) operation;
        Wake wake = timer.wake();
        String mailbox = wake != null ? wake.destination().name() : entry.folderOf(timer);
        yield Optional.of(
            new StepView(
                wake != null ? "wake" : "expire",
                mailbox,
                null,
                null,
                null,
                timer.due().toInstant(),
                step));
      }
      case REMEMBER, END_TIMER -> Optional.empty();
    };
  }

  private static Optional<StepView> in(String word, String mailbox, Step step) {
    return Optional.of(new StepView(word, mailbox, null, null, null, null, step));
  }

  private static Optional<StepView> inAccount(
      String word, String mailbox, String account, Step step) {
    return Optional.of(
        new StepView(
            word,
            mailbox,
            account,
            null,
            null,
            null,
            null,
            null,
            null,
            step.progress(),
            note(step)));
  }

  private static Optional<StepView> flags(
      String mailbox, List<String> add, List<String> remove, Step step) {
    return Optional.of(new StepView("flag", mailbox, add, remove, null, null, step));
  }

  private static @Nullable String note(Step step) {
    return step.note().isNone() ? null : Wording.note(step.note());
  }
}
