package org.sievewatch.engine.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** An argument's value: known when the script is compiled, or else built in each run. */
@FunctionalInterface
public interface Value<T> {
  T get(ScriptRun run);

  /** The value, if no run is needed to know it. */
  default @Nullable T constant() {
    return null;
  }

  /** Applies the function once and now to a constant, and in each run to any other value. */
  default <R> Value<R> map(Function<T, R> function) {
    T constant = constant();
    return constant != null ? of(function.apply(constant)) : run -> function.apply(get(run));
  }

  static <T> Value<T> of(T constant) {
    return new Value<>() {
      @Override
      public T get(ScriptRun run) {
        return constant;
      }

      @Override
      public T constant() {
        return constant;
      }
    };
  }

  /** These lists as one. */
  static <T> Value<List<T>> concat(List<Value<List<T>>> lists) {
    return lists.size() == 1
        ? lists.get(0)
        : all(lists)
            .map(
                each -> {
                  List<T> joined = new ArrayList<>();
                  each.forEach(joined::addAll);
                  return joined;
                });
  }

  /** The values as one list, which is constant if they all are. */
  static <T> Value<List<T>> all(List<Value<T>> values) {
    List<T> constants = new ArrayList<>(values.size());
    for (Value<T> value : values) {
      T constant = value.constant();
      if (constant == null) {
        return run -> {
          List<T> list = new ArrayList<>(values.size());
          for (Value<T> each : values) {
            list.add(each.get(run));
          }
          return list;
        };
      }
      constants.add(constant);
    }
    return of(List.copyOf(constants));
  }
}
