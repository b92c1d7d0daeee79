package org.sievewatch.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;
import org.sievewatch.engine.api.InvalidScriptException;

/**
 * One test against a short and a long list of addresses. Each message is a single field, so that
 * parsing hides little; one in ten is on the list.
 */
@State(Scope.Benchmark)
@OperationsPerInvocation(Workload.MESSAGES)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup.
public class KeysBenchmark {
  @Param({"is", "contains"})
  public String match;

  @Param({"50", "5000"})
  public int keys;

  private final List<byte[]> messages = new ArrayList<>();
  private Engine engine;

  @Setup
  public void compile() throws InvalidScriptException {
    Random random = new Random(1);
    List<String> listed = Stream.generate(() -> address(random)).limit(keys).toList();
    engine =
        new Engine(
            "require \"fileinto\"; if header :%s \"From\" [\"%s\"] { fileinto \"Listed\"; }"
                .formatted(match, String.join("\", \"", listed)));
    for (int i = 0; i < Workload.MESSAGES; i++) {
      String from = i % 10 == 0 ? listed.get(random.nextInt(keys)) : address(random);
      messages.add(("From: " + from + "\r\n\r\n").getBytes(UTF_8));
      if (engine.folder(messages.get(i)).equals("Listed") != (i % 10 == 0)) {
        throw new IllegalStateException("the wrong decision on " + from);
      }
    }
  }

  private static String address(Random random) {
    return Long.toString(random.nextLong() >>> 20, 36)
        + "@"
        + Integer.toString(random.nextInt(1 << 24), 36)
        + ".example";
  }

  @Benchmark
  public void test(Blackhole sink) {
    for (byte[] message : messages) {
      sink.consume(engine.folder(message));
    }
  }
}
