package org.sievewatch.engine.runtime;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.ScriptError;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.LimitExceeded;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;

/** One run of a program on one message: all that commands and tests may read and change. */
public final class ScriptRun {
  private static final int STEP_COST = 100;
  private static final int LOG_LENGTH = 1000;

  private final Message original;
  private final Envelope envelope;
  private final Surroundings surroundings;
  private final Actions actions = new Actions(this);
  private final Trail trail = new Trail();
  private final Map<Slot<?>, Object> slots = new HashMap<>();
  private final Map<String, Mark> marks = new LinkedHashMap<>();
  private final Set<String> duplicateOf = new LinkedHashSet<>();
  private final List<String> logged = new ArrayList<>();
  private Variables variables = new Variables(new HashMap<>());
  private Message message;
  private Site site;
  private Match matched = Match.NONE;
  private @Nullable RuleTracer tracer;
  private @Nullable Object leavingTo;
  private @Nullable Focus loopPart;
  private @Nullable Focus presented;
  private long spent;
  private int programs;
  private int loops;

  private ScriptRun(Site start, Message message, Envelope envelope, Surroundings surroundings) {
    this.site = start;
    this.original = message;
    this.message = message;
    this.envelope = envelope;
    this.surroundings = surroundings;
  }

  /** Runs a whole script. An error undoes all that it decided (RFC 5228 §2.10.6). */
  public static Outcome execute(
      Statement script,
      Site start,
      Message message,
      Envelope envelope,
      Surroundings surroundings,
      @Nullable RuleTracer tracer) {
    ScriptRun run = new ScriptRun(start, message, envelope, surroundings);
    run.tracer = tracer;
    try {
      script.run(run);
      return run.outcome(run.actions.result(), null);
    } catch (Fault fault) {
      return run.failure(fault.fix().isEmpty() ? fault.text() : fault.text() + "; " + fault.fix());
    } catch (LimitExceeded limit) {
      return run.failure(String.valueOf(limit.getMessage()));
    }
  }

  private Outcome failure(String text) {
    marks.clear();
    duplicateOf.clear();
    decided();
    if (tracer != null) {
      tracer.failed(site);
    }
    return outcome(List.of(new Action.Keep(Flags.NONE, null)), new ScriptError(place(), text));
  }

  private Outcome outcome(List<Action> result, @Nullable ScriptError error) {
    return new Outcome(
        result,
        List.copyOf(marks.values()),
        List.copyOf(duplicateOf),
        trail.reasons(),
        trail.fired(),
        List.copyOf(logged),
        error);
  }

  /** The message with the edits made so far. */
  public Message message() {
    return message;
  }

  /** The part that this script's tests take for the whole message, if it is included in a loop. */
  public @Nullable Focus presented() {
    return presented;
  }

  /** The header that this script's tests read. */
  public Header header() {
    return presented == null ? message.header() : presented.part().header();
  }

  /** The size that this script's tests see. */
  public long size() {
    return presented == null ? message.size() : presented.size();
  }

  /** The message as it arrived. */
  public Message original() {
    return original;
  }

  /** The current version for an action to carry, or null if nothing was edited. */
  public @Nullable Message edited() {
    return message.isEdited() ? message : null;
  }

  /** Makes this the version that later tests see and later actions carry. */
  public void setMessage(Message edited) {
    message = edited;
    decided();
  }

  public Envelope envelope() {
    return envelope;
  }

  public Surroundings surroundings() {
    return surroundings;
  }

  public Actions actions() {
    return actions;
  }

  public Variables variables() {
    return variables;
  }

  /** An extension's own state for this run, shared with included scripts. */
  public <T> T state(Slot<T> slot) {
    return slot.in(slots);
  }

  /** Remembers this once the actions have succeeded; it replaces an earlier one with its key. */
  public void mark(Mark mark) {
    marks.put(mark.key(), mark);
  }

  /** Notes that the mark with this key made a test hold. */
  public void duplicateOf(String key) {
    duplicateOf.add(key);
  }

  public void log(String text) {
    if (logged.size() < Limits.LINES) {
      logged.add(Fault.printable(text, LOG_LENGTH));
    }
  }

  /** Charges work to the run's budget: about 1 for each octet that is looked at or copied. */
  public void spend(long work) {
    spent += work;
    if (spent > Limits.WORK && spent > Limits.WORK + Limits.WORK_PER_OCTET * original.size()) {
      throw new Fault(
          "the script needs too much work for this message",
          "use fewer or simpler patterns, loops and includes");
    }
  }

  /** Counts the start of a program. */
  public void countProgram() {
    if (++programs > Limits.PROGRAM_STARTS) {
      throw new Fault("more than " + Limits.PROGRAM_STARTS + " programs for one message");
    }
  }

  /** Whether a loop over the message's parts is running. */
  public boolean inLoop() {
    return loops > 0;
  }

  /** Gives the running command, and the tests that led to it, as reasons. Actions do so anyway. */
  public void decided() {
    trail.decide(site);
  }

  /** Notes the value that makes the running test hold. The match routine does so anyway. */
  public void matched(Octets value) {
    matched(value, Match.NO_KEY);
  }

  /** The same, with a way to find out which key it has matched. */
  public void matched(Octets value, Supplier<Octets> key) {
    matched = new Match(value, key);
  }

  /** Notes what the running test compares, for a trace. The match routine does so anyway. */
  public void compares(List<Octets> values) {
    if (tracer != null) {
      tracer.compares(values);
    }
  }

  /** Ends every block up to the command that calls {@link #land} with this label. */
  public void leave(Object label) {
    leavingTo = label;
    if (tracer != null) {
      tracer.leaves(site);
    }
  }

  /** Whether blocks are being left; a loop must then end. */
  public boolean leaving() {
    return leavingTo != null;
  }

  /** Goes on from here, if it is this label that blocks are being left for. */
  public void land(Object label) {
    if (label.equals(leavingTo)) {
      leavingTo = null;
    }
  }

  /** Runs a loop's block at a part; null is the message itself. */
  public void visit(@Nullable Focus part, Statement block) {
    Focus outer = loopPart;
    loopPart = part;
    loops++;
    block.run(this);
    loops--;
    loopPart = outer;
  }

  /** Runs another script with variables of its own, on the loop's part (RFC 6609 §3.4, §3.5). */
  public void include(Statement script) {
    Variables outer = variables;
    Focus outerPart = presented;
    variables = outer.forInclude();
    presented = loopPart;
    script.run(this);
    variables = outer;
    presented = outerPart;
  }

  Place place() {
    return site.place();
  }

  Trail trail() {
    return trail;
  }

  void enter(Site next) {
    site = next;
    spend(STEP_COST);
  }

  @Nullable RuleTracer tracer() {
    return tracer;
  }

  Match takeMatched() {
    Match taken = matched;
    matched = Match.NONE;
    return taken;
  }
}
