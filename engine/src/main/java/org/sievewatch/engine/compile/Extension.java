package org.sievewatch.engine.compile;

import java.util.function.Consumer;

/** One capability of the language. It is registered for each script that requires it. */
public interface Extension {
  /** The name that {@code require} takes. */
  String capability();

  /** Declares what the capability adds. */
  void register(Registry registry);

  static Extension of(String capability, Consumer<Registry> registration) {
    return new Extension() {
      @Override
      public String capability() {
        return capability;
      }

      @Override
      public void register(Registry registry) {
        registration.accept(registry);
      }
    };
  }
}
