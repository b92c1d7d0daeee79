package org.sievewatch.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.MessagingException;
import java.io.ByteArrayInputStream;
import java.util.List;
import org.apache.jsieve.ConfigurationManager;
import org.apache.jsieve.SieveFactory;
import org.apache.jsieve.exception.SieveException;
import org.apache.jsieve.mail.ActionFileInto;
import org.apache.jsieve.parser.generated.Node;
import org.apache.jsieve.parser.generated.ParseException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;
import org.sievewatch.engine.api.InvalidScriptException;

/** The time for one message, from its octets to a decision, beside Apache jSieve. */
@State(Scope.Benchmark)
@OperationsPerInvocation(Workload.MESSAGES)
@SuppressWarnings("NullAway.Init") // JMH sets the parameters and calls the setup.
public class EngineBenchmark {
  /** 6 header rules; 60; 60 with addresses, wildcards and sizes; 60 and 4 on the body. */
  @Param({"short", "headers", "mixed", "body"})
  public String script;

  private final List<byte[]> messages = Workload.messages();
  private Engine engine;
  private SieveFactory factory;
  private Node parsed;

  /** Compiles the script for both, and makes sure that they decide alike. */
  @Setup
  public void compile()
      throws InvalidScriptException, SieveException, ParseException, MessagingException {
    String text = Workload.script(script);
    engine = new Engine(text);
    factory = new ConfigurationManager().build();
    parsed = factory.parse(new ByteArrayInputStream(text.getBytes(UTF_8)));
    for (byte[] message : messages) {
      if (!engine.folder(message).equals(jsieveFolder(message))) {
        throw new IllegalStateException("the engines disagree on\n" + new String(message, UTF_8));
      }
    }
  }

  @Benchmark
  public void sievewatch(Blackhole sink) {
    for (byte[] message : messages) {
      sink.consume(engine.folder(message));
    }
  }

  @Benchmark
  public void jsieve(Blackhole sink) throws SieveException, MessagingException {
    for (byte[] message : messages) {
      sink.consume(jsieveFolder(message));
    }
  }

  private String jsieveFolder(byte[] message) throws SieveException, MessagingException {
    JakartaMail mail = new JakartaMail(message);
    factory.evaluate(mail, parsed);
    return mail.getActions().get(0) instanceof ActionFileInto file
        ? file.getDestination()
        : "INBOX";
  }
}
