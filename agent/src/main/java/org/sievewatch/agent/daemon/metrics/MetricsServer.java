package org.sievewatch.agent.daemon.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MultiGauge;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Action;

/** The two pages. Their only words from outside are the accounts' names in the configuration. */
public final class MetricsServer implements Metrics {

  private static final List<String> KINDS =
      List.of(
          "unreachable",
          "login",
          "lost",
          "throttled",
          "state",
          "failed",
          "misconfigured",
          "deferred");

  private final PrometheusMeterRegistry registry =
      new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
  private final AtomicInteger stateUp = new AtomicInteger();
  private final MultiGauge openSteps =
      perAccount("open.steps", "Steps that are planned and not yet done");
  private final MultiGauge stuck =
      perAccount("account.stuck", "1 if the last pass failed, or the last good one is overdue");
  private final MultiGauge age =
      perAccount("last.good.pass.age.seconds", "Time since the last good pass");
  private final Supplier<List<AccountStatus>> statuses;
  private final ToLongFunction<Account> stepsOpen;
  private final BooleanSupplier stateFails;
  private final Clock clock;
  private final HttpServer server;
  private final ExecutorService threads = Executors.newCachedThreadPool();

  private MetricsServer(
      HttpServer server,
      Supplier<List<AccountStatus>> statuses,
      ToLongFunction<Account> stepsOpen,
      BooleanSupplier stateFails,
      Clock clock) {
    this.server = server;
    this.statuses = statuses;
    this.stepsOpen = stepsOpen;
    this.stateFails = stateFails;
    this.clock = clock;
    Gauge.builder("sievewatch.state.up", stateUp, AtomicInteger::get)
        .description("1 if the state can be read and written")
        .register(registry);
    // A counter that first appears at 1 would hide that first event from rate().
    Stream.of(Action.Kind.values()).forEach(action -> countMessages(action, 0));
    KINDS.forEach(kind -> countErrors(kind, 0));
  }

  /** Binds to exactly this address. {@code standings} reads the state, and may throw. */
  public static Metrics start(
      InetSocketAddress address,
      Supplier<List<AccountStatus>> statuses,
      ToLongFunction<Account> stepsOpen,
      BooleanSupplier stateFails,
      Clock clock) {
    // The JDK's server would wait for ever for a request that is half sent.
    System.getProperties().putIfAbsent("sun.net.httpserver.maxReqTime", "10");
    System.getProperties().putIfAbsent("sun.net.httpserver.maxRspTime", "60");
    String host = address.getHostString();
    HttpServer server;
    try {
      server =
          HttpServer.create(
              new InetSocketAddress(java.net.InetAddress.getByName(host), address.getPort()), 0);
    } catch (IOException refused) {
      throw Failure.misconfigured(
          "cannot serve metrics on "
              + host
              + ":"
              + address.getPort()
              + " ("
              + refused.getMessage()
              + "). Set `metrics` to an address of this machine and a port that is free.");
    }
    MetricsServer metrics = new MetricsServer(server, statuses, stepsOpen, stateFails, clock);
    server.createContext("/", metrics::answer);
    server.setExecutor(metrics.threads);
    server.start();
    return metrics;
  }

  @Override
  public void settled(Entry entry) {
    entry.decision().actions().stream()
        .map(ChosenAction::kind)
        .distinct()
        .forEach(action -> countMessages(action, 1));
  }

  @Override
  public void passed(Run.Kind kind, Duration took, List<Problem> problems) {
    Timer.builder("sievewatch.pass")
        .description("How long passes took")
        .tag("kind", kind.name().toLowerCase(Locale.ROOT))
        .serviceLevelObjectives(
            LongStream.of(50, 250, 1000, 5000, 30_000, 300_000)
                .mapToObj(Duration::ofMillis)
                .toArray(Duration[]::new))
        .register(registry)
        .record(took);
    for (Problem problem : problems) {
      if (problem.severity() != Problem.Severity.NOTICE) {
        countErrors(kind(problem), 1);
      }
    }
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
    registry.close();
  }

  // A cause can name a folder or a sender, so only a word of our own becomes a label.
  private static String kind(Problem problem) {
    return switch (problem.kind()) {
      case STATE, STATE_UNREACHABLE -> "state";
      case SERVER_UNREACHABLE -> "unreachable";
      case LOGIN_REFUSED -> "login";
      case CONNECTION_LOST -> "lost";
      case THROTTLED -> "throttled";
      case OTHER -> problem.severity().name().toLowerCase(Locale.ROOT);
    };
  }

  private void countMessages(Action.Kind action, int count) {
    io.micrometer.core.instrument.Counter.builder("sievewatch.messages")
        .description("Messages for which a script chose this action")
        .tag("action", action.word())
        .register(registry)
        .increment(count);
  }

  private void countErrors(String kind, int count) {
    io.micrometer.core.instrument.Counter.builder("sievewatch.errors")
        .description("Problems that passes met")
        .tag("kind", kind)
        .register(registry)
        .increment(count);
  }

  private MultiGauge perAccount(String name, String description) {
    return MultiGauge.builder("sievewatch." + name).description(description).register(registry);
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      switch (exchange.getRequestURI().getPath()) {
        case "/metrics" -> send(exchange, 200, scrape());
        case "/health" -> {
          List<String> wrong = wrong();
          send(
              exchange,
              wrong.isEmpty() ? 200 : 503,
              (wrong.isEmpty() ? "ok" : String.join("\n", wrong)) + "\n");
        }
        default -> send(exchange, 404, "There are /metrics and /health.\n");
      }
    }
  }

  private List<String> wrong() {
    return read()
        .map(
            all ->
                all.stream()
                    .filter(AccountStatus::needsAttention)
                    .map(
                        one ->
                            one.account().name()
                                + ": "
                                + one.level().name().toLowerCase(Locale.ROOT))
                    .toList())
        .orElse(List.of("the state cannot be read or written"));
  }

  private synchronized String scrape() {
    Optional<List<AccountStatus>> read = read();
    List<AccountStatus> all = read.orElse(List.of());
    stateUp.set(read.isPresent() ? 1 : 0);
    set(openSteps, all.stream(), one -> stepsOpen.applyAsLong(one.account()));
    set(stuck, all.stream(), one -> one.needsAttention() ? 1 : 0);
    set(
        age,
        all.stream().filter(one -> one.lastGood().isPresent()),
        one -> Duration.between(one.lastGood().orElseThrow(), clock.instant()).toSeconds());
    return registry.scrape();
  }

  private Optional<List<AccountStatus>> read() {
    try {
      return stateFails.getAsBoolean() ? Optional.empty() : Optional.of(statuses.get());
    } catch (Failure unreadable) {
      return Optional.empty();
    }
  }

  private static void set(
      MultiGauge gauge, Stream<AccountStatus> accounts, ToLongFunction<AccountStatus> value) {
    gauge.register(
        accounts
            .<MultiGauge.Row<?>>map(
                one ->
                    MultiGauge.Row.of(
                        Tags.of("account", one.account().name()), value.applyAsLong(one)))
            .toList(),
        true);
  }

  private static void send(HttpExchange exchange, int status, String text) throws IOException {
    byte[] body = text.getBytes(UTF_8);
    boolean head = exchange.getRequestMethod().equals("HEAD");
    exchange.getResponseHeaders().set("Content-Type", "text/plain; version=0.0.4; charset=utf-8");
    exchange.sendResponseHeaders(status, head ? -1 : body.length);
    if (!head) {
      exchange.getResponseBody().write(body);
    }
  }
}
