package org.sievewatch.agent.ports;

/** Hears how far a long piece of work has come. */
@FunctionalInterface
public interface ProgressListener {
  ProgressListener NONE = (done, total) -> {};

  void progress(long done, long total);
}
