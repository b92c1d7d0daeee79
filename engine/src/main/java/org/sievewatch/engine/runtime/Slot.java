package org.sievewatch.engine.runtime;

import java.util.Map;
import java.util.function.Supplier;

/** The key to an extension's own state, which is made on first use. Keep it in a constant. */
public final class Slot<T> {
  private final Supplier<T> initial;

  public Slot(Supplier<T> initial) {
    this.initial = initial;
  }

  /** This slot's value among these. */
  @SuppressWarnings("unchecked") // Only this method fills the map.
  public T in(Map<Slot<?>, Object> slots) {
    T value = (T) slots.get(this);
    if (value == null) {
      value = initial.get();
      slots.put(this, value);
    }
    return value;
  }
}
