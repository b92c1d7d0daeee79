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

  /** Whether a lookalike at this spot may be its copy, and has yet to be read back. */
  public boolean holds(MessageRef found) {
    Target to = requireNonNull(copy().to());
    return step.open()
        && to.mailbox().equals(found.mailbox())
        && (found.uid() >= to.uidNext() || found.uidValidity() != to.uidValidity());
  }
}
