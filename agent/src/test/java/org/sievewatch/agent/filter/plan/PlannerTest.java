package org.sievewatch.agent.filter.plan;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.testing.Accounts;
import org.sievewatch.config.Account;
import org.sievewatch.config.Outlets;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

class PlannerTest {
  private static final MessageSnapshot MESSAGE =
      new MessageSnapshot(
          "id", new MessageRef("INBOX", 1, 1), 2, Instant.EPOCH, List.of(), "", "", "");

  @Test
  void mailIsDisposedOfOnlyForAnActionThatSaysSo() {
    assertThat(steps()).isEmpty();
    assertThat(steps(new Action.Notify("mailto:a@example.org", null, 2, null, null))).isEmpty();
    assertThat(steps(new Action.Discard()))
        .containsExactly(new Operation.Delete(MESSAGE.ref(), true));
  }

  private static List<Operation> steps(Action... actions) {
    Outcome outcome =
        new Outcome(List.of(actions), List.of(), List.of(), List.of(), List.of(), List.of(), null);
    return Planner.plan(
            new Expunging(),
            new Planner.Case(
                MESSAGE,
                new MessageHistory(MESSAGE, List.of(), Instant.EPOCH),
                outcome,
                null,
                mark -> mark,
                new Planner.Terms(
                    Message.of(new byte[0]),
                    () -> new Envelope(null, null),
                    Outlets.NONE,
                    Run.Kind.APPLY,
                    false,
                    false)))
        .steps()
        .stream()
        .map(Step::operation)
        .toList();
  }

  private static final class Expunging implements Planner.Environment {
    @Override
    public FolderNames names() {
      return new FolderNames(new FolderTree("", "/", List.of()), Accounts.with(""), () -> false);
    }

    @Override
    public String folder(Destination destination) {
      return destination.name();
    }

    @Override
    public boolean labels() {
      return false;
    }

    @Override
    public Account.Discard discard() {
      return Account.Discard.EXPUNGE;
    }

    @Override
    public Instant now() {
      return Instant.EPOCH;
    }

    @Override
    public String newPayloadKey() {
      return "key";
    }
  }
}
