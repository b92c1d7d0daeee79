package org.sievewatch.engine.ext.content;

import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.message.BodyReader;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Part;
import org.sievewatch.engine.message.PartPosition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Focus;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Statement;

/**
 * A run's view of the body, and the part that {@code foreverypart} has reached. Uses nest, and the
 * outermost one lets go of the source, so that a loop reads a large message in one sweep.
 */
final class Reading implements AutoCloseable {
  private static final Slot<Reading> SLOT = new Slot<>(Reading::new);

  /** What edits bring stays in memory, and a loop could bring it for every part. */
  private static final int ADDED_BYTES = 4 * Limits.STRING_SIZE;

  private @Nullable BodyReader content;
  private @Nullable PartPosition position;
  private boolean replaced;
  private int users;
  private long added;

  static Reading open(ScriptRun run) {
    Reading reading = run.state(SLOT);
    reading.users++;
    return reading;
  }

  BodyReader content(ScriptRun run) {
    if (content == null || !content.reads(run.message())) {
      content = new BodyReader(run.message(), run::spend);
    }
    return content;
  }

  boolean inLoop() {
    return position != null;
  }

  /** The loop's part; outside any loop, the message. */
  PartPosition position(ScriptRun run) {
    return position != null ? position : PartPosition.top(run.message());
  }

  Part part(ScriptRun run) {
    return content(run).at(run.message(), position(run));
  }

  /** Runs a block at this part, and says whether the part is still the same one. */
  boolean visit(ScriptRun run, PartPosition part, Statement block) {
    PartPosition outer = position;
    boolean outerReplaced = replaced;
    position = part;
    replaced = false;
    run.visit(part.steps().isEmpty() ? null : new At(run, content(run), part), block);
    boolean same = !replaced;
    position = outer;
    replaced = outerReplaced;
    return same;
  }

  private record At(ScriptRun run, BodyReader content, PartPosition position) implements Focus {
    @Override
    public Part part() {
      return content.at(run.message(), position);
    }

    @Override
    public long size() {
      Part part = part();
      run.spend(20L * part.descendants());
      return content.size(part);
    }
  }

  void markReplaced() {
    replaced = true;
  }

  /** Counts text that an edit brings. */
  Octets adding(Octets text) {
    added += text.length();
    if (added > ADDED_BYTES) {
      throw new Fault(
          "the script adds more than " + (ADDED_BYTES >> 20) + " MiB to the message",
          "use shorter texts");
    }
    return text;
  }

  @Override
  public void close() {
    if (--users == 0 && content != null) {
      content.close();
    }
  }
}
