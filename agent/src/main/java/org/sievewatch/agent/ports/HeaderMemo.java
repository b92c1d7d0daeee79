package org.sievewatch.agent.ports;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what has been worked out from one message's header, one value of each type. It is for a
 * reader that hands the same message to pass after pass of one account, on one thread at a time.
 */
public final class HeaderMemo {
  /** Keeps nothing. */
  public static final HeaderMemo NONE = new HeaderMemo(null);

  private final @Nullable Map<Class<?>, Object> values;

  private HeaderMemo(@Nullable Map<Class<?>, Object> values) {
    this.values = values;
  }

  public static HeaderMemo keeping() {
    return new HeaderMemo(new HashMap<>(4));
  }

  public <T> T get(Class<T> type, Supplier<T> workOut) {
    if (values == null) {
      return workOut.get();
    }
    T value = type.cast(values.get(type));
    if (value == null) {
      value = workOut.get();
      values.put(type, value);
    }
    return value;
  }
}
