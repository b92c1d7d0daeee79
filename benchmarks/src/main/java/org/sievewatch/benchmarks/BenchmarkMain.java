package org.sievewatch.benchmarks;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;

/** Runs the benchmarks, with JMH's own arguments, and prints the ratios that matter. */
public final class BenchmarkMain {
  private BenchmarkMain() {}

  public static void main(String[] arguments) throws CommandLineOptionException, RunnerException {
    CommandLineOptions given = new CommandLineOptions(arguments);
    Collection<RunResult> results =
        new Runner(
                new OptionsBuilder()
                    .parent(given)
                    .mode(Mode.AverageTime)
                    .timeUnit(TimeUnit.MICROSECONDS)
                    .shouldFailOnError(true)
                    .forks(given.getForkCount().orElse(1))
                    .warmupIterations(given.getWarmupIterations().orElse(5))
                    .warmupTime(given.getWarmupTime().orElse(TimeValue.seconds(1)))
                    .measurementIterations(given.getMeasurementIterations().orElse(5))
                    .measurementTime(given.getMeasurementTime().orElse(TimeValue.seconds(1)))
                    .build())
            .run();
    Map<String, Double> times = new LinkedHashMap<>();
    results.forEach(
        result -> times.put(name(result.getParams()), result.getPrimaryResult().getScore()));
    System.out.println();
    printRatios(times, "jsieve", "sievewatch");
    printRatios(times, "keys=5000", "keys=50");
  }

  private static String name(BenchmarkParams params) {
    StringBuilder name = new StringBuilder(params.getBenchmark().replaceFirst(".*\\.", ""));
    params
        .getParamsKeys()
        .forEach(key -> name.append(' ').append(key).append('=').append(params.getParam(key)));
    return name.toString();
  }

  private static void printRatios(Map<String, Double> times, String slow, String fast) {
    times.forEach(
        (name, time) -> {
          Double other = times.get(name.replace(slow, fast));
          if (name.contains(slow) && other != null) {
            System.out.printf(
                Locale.ROOT, "%s takes %.1f times as long as %s%n", name, time / other, fast);
          }
        });
  }
}
