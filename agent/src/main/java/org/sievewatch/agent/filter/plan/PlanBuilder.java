package org.sievewatch.agent.filter.plan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.engine.action.Mark;

/** The steps, notes and payloads of one message's plan, while it is made. */
final class PlanBuilder {
  private final Planner.Environment environment;
  private final UnaryOperator<Mark> marks;
  private final List<Step> steps = new ArrayList<>(2);
  private final List<Note> notes = new ArrayList<>(0);
  private final Map<String, Content> payloads = new HashMap<>(0);

  /** The steps that must succeed before the message may leave its place. */
  private final List<Integer> required = new ArrayList<>(2);

  PlanBuilder(Planner.Environment environment, UnaryOperator<Mark> marks) {
    this.environment = environment;
    this.marks = marks;
  }

  /** Returns the step's index. */
  int add(Operation operation, List<Integer> after) {
    steps.add(Step.planned(operation, List.copyOf(after)));
    return steps.size() - 1;
  }

  /**
   * Adds a step that others wait for; one that takes the message away waits for all such steps
   * before it.
   */
  int addRequired(Operation operation) {
    boolean leaves = operation instanceof Operation.Move || operation instanceof Operation.Delete;
    int step = add(operation, leaves ? required : List.of());
    require(step);
    return step;
  }

  void require(int step) {
    required.add(step);
  }

  List<Integer> required() {
    return List.copyOf(required);
  }

  /** Lets what {@code work} adds go ahead without these steps. */
  void notWaitingFor(List<Integer> left, Runnable work) {
    required.removeAll(left);
    work.run();
    required.addAll(left);
  }

  /**
   * Makes a step like one that was left half done: its result is looked for first, and compared.
   */
  void lookFirst(int step) {
    end(step, Step.Progress.WAITING, Note.NONE);
  }

  /** The same, for a step that goes on from where this earlier one ended. */
  void lookFirst(int step, Step earlier) {
    steps.set(step, steps.get(step).placed(earlier.placedUid()));
    end(
        step,
        Step.Progress.WAITING,
        earlier.note().kind() == Note.Kind.COPY_DIFFERS ? earlier.note() : Note.NONE);
  }

  void fail(int step, Note why) {
    end(step, Step.Progress.FAILED, why);
  }

  void remember(Mark mark, List<Integer> after) {
    Mark stored = marks.apply(mark);
    add(new Operation.Remember(stored.key(), stored.expires()), after);
  }

  /** Returns the content's key. */
  String payload(Content content) {
    String key = environment.newPayloadKey();
    payloads.put(key, content);
    return key;
  }

  void note(Note note) {
    if (!notes.contains(note)) {
      notes.add(note);
    }
  }

  Plan build() {
    return new Plan(List.copyOf(steps), List.copyOf(notes), payloads);
  }

  private void end(int step, Step.Progress progress, Note why) {
    steps.set(step, steps.get(step).with(progress, why));
  }
}
