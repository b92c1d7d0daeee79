package org.sievewatch.agent.adapter.state;

import java.time.ZoneOffset;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.engine.action.Wake;

/** The step that sets a timer, as bytes. */
final class TimerFormat {
  private TimerFormat() {}

  static BinaryOut write(BinaryOut out, Operation.SetTimer timer) {
    Wake wake = timer.wake();
    out.number(timer.step() + 1L)
        .time(timer.due().toInstant())
        .text(timer.due().getOffset().getId())
        .flag(wake != null);
    if (wake == null) {
      return out;
    }
    return StepFormat.writeDestination(out, wake.destination())
        .flag(wake.create())
        .texts(wake.addFlags())
        .texts(wake.removeFlags());
  }

  static Operation.SetTimer read(BinaryIn in) {
    return new Operation.SetTimer(
        in.index() - 1, in.time().atOffset(ZoneOffset.of(in.text())), in.flag() ? wake(in) : null);
  }

  private static Wake wake(BinaryIn in) {
    return new Wake(StepFormat.readDestination(in), in.flag(), in.texts(), in.texts());
  }
}
