package org.sievewatch.agent.model;

import static java.util.Objects.requireNonNull;

import java.util.List;

/** The step by which another account stores a message in this one. */
public record Incoming(Entry entry, Step step) {
  /** Those of an entry's steps that have been tried on this account. */
  public static List<Incoming> of(Entry entry, String account) {
    return entry.steps().stream()
        .filter(
            step ->
                step.operation() instanceof Operation.CopyToAccount copy
                    && copy.account().equals(account)
                    && copy.to() != null)
        .map(step -> new Incoming(entry, step))
        .toList();
  }

  public Operation.CopyToAccount copy() {
    return (Operation.CopyToAccount) step.operation();
  }

  /** Whether a lookalike at this spot is its copy, or may be if that has not been read back. */
  public boolean placed(MessageRef found) {
    Target to = requireNonNull(copy().to());
    return to.mailbox().equals(found.mailbox())
        && (step.done()
            ? found.uid() == step.placedUid()
            : found.uid() >= to.uidNext() || found.uidValidity() != to.uidValidity());
  }
}
