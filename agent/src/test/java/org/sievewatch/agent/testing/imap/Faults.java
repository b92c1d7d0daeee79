package org.sievewatch.agent.testing.imap;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;

/** Which commands of a server go wrong, and the log of all that it received. */
public final class Faults {
  private record Rule(Predicate<Command> when, Fault fault, boolean once) {}

  private final List<Rule> rules = new ArrayList<>();
  private final List<Command> log = new ArrayList<>();

  /** Applies to the next command whose line starts so, such as {@code UID MOVE}. */
  public void once(String start, Fault fault) {
    once(command -> command.line().startsWith(start), fault);
  }

  public synchronized void once(Predicate<Command> when, Fault fault) {
    rules.add(new Rule(when, fault, true));
  }

  public void always(String start, Fault fault) {
    always(command -> command.line().startsWith(start), fault);
  }

  public synchronized void always(Predicate<Command> when, Fault fault) {
    rules.add(new Rule(when, fault, false));
  }

  /** Drops every fault that is still set. */
  public synchronized void clear() {
    rules.clear();
  }

  /** Whether a fault that was set for one command has not met it yet. */
  public synchronized boolean pending() {
    return rules.stream().anyMatch(Rule::once);
  }

  /** Every command so far, faulted ones included. */
  public synchronized List<Command> commands() {
    return List.copyOf(log);
  }

  public synchronized void forgetCommands() {
    log.clear();
  }

  synchronized Fault meet(Command command) {
    log.add(command);
    for (Iterator<Rule> each = rules.iterator(); each.hasNext(); ) {
      Rule rule = each.next();
      if (rule.when().test(command)) {
        if (rule.once()) {
          each.remove();
        }
        return rule.fault();
      }
    }
    return Fault.NONE;
  }
}
