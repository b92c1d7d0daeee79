package org.sievewatch.agent.filter.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Incoming;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Target;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Unavailable;

/** Plans the actions that leave the mailbox: mail, webhooks, programs, files and other accounts. */
final class LeavingPlanner {
  private final Planner.Environment environment;
  private final Planner.Case given;
  private final Planner.Terms terms;
  private final PlanBuilder plan;
  private final boolean storedHere;
  private boolean passedOn;
  private boolean storedElsewhere;
  private boolean editedElsewhere;

  /** An action that takes the message is left out, so it must not be disposed of for that. */
  private boolean heldBack;

  private boolean inDoubt;

  /** {@code storedHere} says whether the plan keeps or files the message in its own account too. */
  LeavingPlanner(
      Planner.Environment environment, Planner.Case given, PlanBuilder plan, boolean storedHere) {
    this.environment = environment;
    this.given = given;
    this.terms = given.terms();
    this.plan = plan;
    this.storedHere = storedHere;
  }

  void add(Action action) {
    if (action instanceof Action.Notify notify && notify.webhook().isPresent()) {
      post(notify, notify.webhook().get());
    } else if (action instanceof Action.Sending sending) {
      send(sending);
    } else if (action instanceof Action.Pipe pipe) {
      pipe(pipe);
    } else if (action instanceof Action.Save save) {
      save(save);
    } else if (action instanceof Action.FileIntoAccount file) {
      copyToAccount(file);
    }
  }

  /** Whether an earlier run may or may not have passed the message on. */
  boolean inDoubt() {
    return inDoubt;
  }

  /**
   * What becomes of a message that is stored nowhere in its own account. Mail is disposed of only
   * for an action that says so; with any other, it stays.
   */
  Optional<Account.Discard> disposal() {
    if (storedElsewhere) {
      return Optional.of(editedElsewhere ? Account.Discard.TRASH : environment.discard());
    } else if (heldBack || inDoubt) {
      return Optional.empty();
    } else if (passedOn) {
      return Optional.of(Account.Discard.TRASH);
    }
    return given.outcome().actions().contains(new Action.Discard())
        ? Optional.of(environment.discard())
        : Optional.empty();
  }

  private void send(Action.Sending action) {
    Function<Action.Sending, Composer.Draft> drafts = given.drafts();
    passedOn |= action.kind().forwards();
    if (drafts == null) {
      leaveOutForOldMail(action.kind());
      return;
    }
    Composer.Draft draft = drafts.apply(action);
    if (draft instanceof Composer.Nothing nothing) {
      plan.note(Note.Kind.NOTHING_TO_SEND.of(action.kind().word(), nothing.why()));
    } else if (draft instanceof Composer.Refused refused) {
      List<String> to =
          action instanceof Action.Redirect redirect ? List.of(redirect.address()) : List.of();
      plan.fail(
          addSend(new Operation.Send(action.kind(), "", to, "")),
          Note.Kind.SEND_REFUSED.of(refused.why()));
    } else if (draft instanceof Composer.Letter letter
        && isFirst(action.kind(), letter.recipients())) {
      String payload = plan.payload(letter.message());
      int send =
          addSend(new Operation.Send(action.kind(), letter.sender(), letter.recipients(), payload));
      if (action instanceof Action.Vacation vacation) {
        plan.remember(vacation.mark(), List.of(send));
        fileSent(vacation.fcc(), letter, payload, send);
      } else if (action instanceof Action.Notify notify) {
        fileSent(notify.fcc(), letter, payload, send);
      }
    }
  }

  private int addSend(Operation.Send send) {
    return send.action().forwards() ? plan.addRequired(send) : plan.add(send, List.of());
  }

  private void fileSent(
      Action.@Nullable Fcc fcc, Composer.Letter letter, String payload, int send) {
    if (fcc == null) {
      return;
    }
    Target to = Plan.unresolved(environment.folder(fcc.destination()));
    try (InputStream sent = letter.message().open()) {
      String fingerprint = Identity.fingerprint(Message.of(sent.readAllBytes()), environment.now());
      plan.add(
          new Operation.Append(to, payload, fingerprint, fcc.flags(), environment.now(), false),
          List.of(send));
    } catch (IOException unreadable) {
      throw new Unavailable("the message to send could not be read", unreadable);
    }
  }

  private void post(Action.Notify notify, String webhook) {
    if (given.drafts() == null) {
      leaveOutForOldMail(notify.kind());
    } else if (isFirst(notify.kind(), List.of("webhook:" + webhook))) {
      String text =
          Objects.requireNonNullElseGet(notify.message(), () -> Wording.message(given.message()));
      String payload =
          plan.payload(new CountedContent(() -> new ByteArrayInputStream(text.getBytes(UTF_8))));
      plan.add(new Operation.Post(webhook, notify.importance(), payload), List.of());
    }
  }

  private void pipe(Action.Pipe pipe) {
    passedOn = true;
    if (given.drafts() == null && !terms.pipesOldMail()) {
      leaveOutForOldMail(pipe.kind());
    } else if (isFirst(pipe.kind(), List.of(pipe.program()))) {
      Envelope envelope = terms.envelope().get();
      int step =
          plan.add(
              new Operation.Pipe(
                  pipe.program(),
                  pipe.arguments(),
                  Objects.requireNonNullElse(envelope.from(), ""),
                  Objects.requireNonNullElse(envelope.to(), ""),
                  pipe.tries(),
                  plan.payload(
                      new CountedContent(
                          Objects.requireNonNullElse(pipe.edited(), terms.message()).text()))),
              List.of());
      if (!pipe.tries() || !storedHere) {
        plan.require(step);
      }
    }
  }

  private void leaveOutForOldMail(Action.Kind action) {
    heldBack |= action.forwards();
    plan.note(Note.Kind.OLD_MAIL_NOT_SENT.of(action.word()));
  }

  /**
   * The cursor is not a send's only guard: what the journal has sent for this message is not sent
   * again. Only a new drag into a trigger's folder asks for another.
   */
  private boolean isFirst(Action.Kind action, List<String> recipients) {
    Optional<Step> earlier = given.history().earlierSend(action, recipients, terms.triggered());
    if (earlier.isPresent()) {
      boolean sent = earlier.get().done();
      inDoubt |= !sent && action.forwards();
      plan.note(
          Note.Kind.NOTHING_TO_SEND.of(
              action.word(), sent ? "it has been sent already" : "it may have been sent already"));
    }
    return earlier.isEmpty();
  }

  private void save(Action.Save save) {
    for (Action.SavedFile file : save.files()) {
      // Whatever reads the directory may take the files away, and each sweep would bring them back.
      if (terms.run() != Run.Kind.SWEEP || !given.history().hasSaved(save, file.name())) {
        String payload = plan.payload(new CountedContent(file.content()));
        plan.addRequired(
            new Operation.Save(save.directory(), save.subfolder(), file.name(), "", payload));
      }
    }
  }

  private void copyToAccount(Action.FileIntoAccount file) {
    MessageHistory history = given.history();
    // Only a person starts an apply, so that cannot pass mail to and fro.
    if (!history.incoming().isEmpty() && terms.run() != Run.Kind.APPLY) {
      heldBack = true;
      plan.note(Note.Kind.NO_FURTHER_ACCOUNT.of(file.account()));
      return;
    }
    String login = Incoming.login(requireNonNull(terms.outlets().accounts().get(file.account())));
    Optional<Step> earlier = history.earlierCopyTo(login, file.destination());
    boolean stays =
        storedHere || environment.names().trash().equals(given.message().ref().mailbox());
    if (stays && earlier.filter(Step::done).isPresent()) {
      plan.note(
          Note.Kind.NOT_COPIED_AGAIN.of(
              Wording.inAccount(file.destination().name(), file.account())));
      return;
    }
    Operation.Upload upload = upload(file, login);
    Optional<Operation.CopyToAccount> tried =
        earlier.map(step -> (Operation.CopyToAccount) step.operation());
    int step =
        plan.addRequired(
            new Operation.CopyToAccount(
                file.account(),
                file.destination(),
                given.message().ref(),
                upload,
                tried.map(Operation.CopyToAccount::to).orElse(null),
                tried.map(Operation.CopyToAccount::stored).orElse("")));
    earlier.ifPresent(before -> plan.lookFirst(step, before));
    storedElsewhere = true;
    editedElsewhere |= !upload.payload().isEmpty();
  }

  private Operation.Upload upload(Action.FileIntoAccount file, String login) {
    MessageSnapshot message = given.message();
    Message edited = file.edited();
    if (edited != null && given.history().edited()) {
      plan.note(Note.Kind.NOT_EDITED_AGAIN.of());
      edited = null;
    }
    Instant received = message.receivedOr(environment.now());
    return new Operation.Upload(
        login,
        edited == null ? "" : plan.payload(new EditedContent(edited)),
        Identity.fingerprint(Objects.requireNonNullElse(edited, terms.message()), received),
        FlagChange.between(message.flags(), file.flags()).appliedTo(message.flags()),
        received,
        // A trigger may send for mail of any age, which does not make that mail new.
        given.drafts() == null || terms.triggered());
  }
}
