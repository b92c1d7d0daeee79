package org.sievewatch.agent.promise;

import java.util.ArrayList;
import java.util.List;
import org.sievewatch.agent.testing.imap.Command;
import org.sievewatch.agent.testing.imap.Fault;

/**
 * One way to break a scenario.
 *
 * @param index counts that place's writes or commands from 0, over the whole scenario
 * @param what stood at that index in the undisturbed run
 * @param fault at the journal, its effect alone counts: whether the write is made
 * @param killed whether the process dies there; else it sees the failure and lives on
 */
record Interruption(Place place, int index, String what, Fault fault, boolean killed) {
  enum Place {
    JOURNAL,
    IMAP,
    SMTP
  }

  private static final Fault REFUSAL = Fault.reply("NO [UNAVAILABLE] Try again later");

  /** Every interruption of a run that made these writes and sent these commands. */
  static List<Interruption> of(List<String> writes, List<Command> imap, List<Command> smtp) {
    List<Interruption> all = new ArrayList<>();
    for (int i = 0; i < writes.size(); i++) {
      add(all, Place.JOURNAL, i, writes.get(i), List.of(Fault.CUT_BEFORE, Fault.REPLY_LOST));
    }
    for (int i = 0; i < imap.size(); i++) {
      Command command = imap.get(i);
      if (command.changes()) {
        add(all, Place.IMAP, i, command.line(), faults(command));
      } else {
        // Before it, after it or late, a command that only reads leaves the same behind; and to
        // die there is to die before the next write or change, which is tried in its turn.
        all.add(new Interruption(Place.IMAP, i, command.line(), Fault.CUT_BEFORE, false));
      }
      if (command.name().matches("UID (COPY|MOVE)|APPEND")) {
        for (Fault.Effect done :
            List.of(Fault.Effect.NONE, Fault.Effect.HALF, Fault.Effect.COPY_ONLY)) {
          all.add(new Interruption(Place.IMAP, i, command.line(), REFUSAL.after(done), false));
        }
      } else if (command.name().matches("UID .*|SELECT|EXAMINE|STATUS|CREATE|LIST")) {
        all.add(new Interruption(Place.IMAP, i, command.line(), REFUSAL, false));
      }
    }
    for (int i = 0; i < smtp.size(); i++) {
      String verb = smtp.get(i).name();
      add(
          all,
          Place.SMTP,
          i,
          verb,
          verb.equals(".")
              ? List.of(Fault.CUT_BEFORE, Fault.REPLY_LOST)
              : List.of(Fault.CUT_BEFORE));
    }
    return all;
  }

  private static List<Fault> faults(Command command) {
    List<Fault> faults = new ArrayList<>(List.of(Fault.CUT_BEFORE, Fault.REPLY_LOST, Fault.LATE));
    if (command.name().startsWith("UID ") && command.line().matches("UID \\w+ \\d+[,:].*")) {
      faults.add(Fault.HALF_DONE);
    }
    if (command.name().equals("UID MOVE")) {
      faults.add(Fault.COPIED_NOT_REMOVED);
    }
    return faults;
  }

  private static void add(
      List<Interruption> all, Place place, int index, String what, List<Fault> faults) {
    for (Fault fault : faults) {
      all.add(new Interruption(place, index, what, fault, true));
      all.add(new Interruption(place, index, what, fault, false));
    }
  }

  boolean splitsAMove() {
    return fault.effect() == Fault.Effect.COPY_ONLY && what.startsWith("UID MOVE");
  }

  /** Whether it can leave the agent unable to know if the final dot was heard. */
  boolean canCastDoubtOnASend() {
    return place == Place.JOURNAL || what.equals(".");
  }

  @Override
  public String toString() {
    return (killed ? "killed at " : "failure at ")
        + place
        + " "
        + index
        + " ("
        + what
        + ") "
        + fault;
  }
}
