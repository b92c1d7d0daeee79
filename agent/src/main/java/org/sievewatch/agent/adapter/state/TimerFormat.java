package org.sievewatch.agent.adapter.state;

import java.time.ZoneOffset;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.engine.action.Destination;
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
    Destination to = wake.destination();
    return out.text(to.name())
        .text(Objects.requireNonNullElse(to.specialUse(), ""))
        .text(Objects.requireNonNullElse(to.mailboxId(), ""))
        .flag(to.computed())
        .flag(wake.create())
        .texts(wake.addFlags())
        .texts(wake.removeFlags());
  }

  static Operation.SetTimer read(BinaryIn in) {
    return new Operation.SetTimer(
        in.index() - 1, in.time().atOffset(ZoneOffset.of(in.text())), in.flag() ? wake(in) : null);
  }

  private static Wake wake(BinaryIn in) {
    return new Wake(
        new Destination(in.text(), ifAny(in.text()), ifAny(in.text()), in.flag()),
        in.flag(),
        in.texts(),
        in.texts());
  }

  private static @Nullable String ifAny(String text) {
    return text.isEmpty() ? null : text;
  }
}
