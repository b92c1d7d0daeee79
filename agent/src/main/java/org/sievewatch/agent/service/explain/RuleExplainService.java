package org.sievewatch.agent.service.explain;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.filter.PreviewSession;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.MailRange;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.ScriptLine;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.action.ScriptError;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;
import org.sievewatch.engine.runtime.RuleTracer;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * Answers "why did my rule not fire?". It reads the message from the server, and changes nothing.
 */
public record RuleExplainService(ReadOnlyWiring wiring) {
  /** Throws a {@link Failure} if there is no such line, or the message cannot be read. */
  public RuleExplanation explain(MessageTrace message, ScriptLine rule) {
    Account account =
        wiring.settings().accounts().stream()
            .filter(each -> each.name().equals(message.account()))
            .findFirst()
            .orElseThrow();
    TracedProgram program = scriptWith(rule, account);
    try (PreviewSession session = wiring.filter(account).newPreviewSession()) {
      MessageSnapshot arrived = message.entries().get(0).view().entry().message();
      PassReport report =
          session.preview(
              MailRange.only(find(session, message)).arrivingIn(arrived.ref().mailbox()),
              program,
              PassListener.NONE);
      if (report.severity().compareTo(Problem.Severity.FAILED) > 0 || program.outcome == null) {
        throw new Failure(
            report.problems().stream()
                .max(Comparator.comparing(Problem::severity))
                .orElseGet(() -> gone(message).problem()),
            null);
      }
      RuleTracer.Trace trace = program.tracer.trace();
      ScriptError error = program.outcome.error();
      return new RuleExplanation(
          account.name(),
          message.messageId(),
          message.from(),
          message.subject(),
          trace.result(),
          RuleExplanation.Line.of(trace.rule()),
          tests(trace.tests(), program.sources()),
          RuleExplanation.Line.of(trace.cause()),
          error == null ? null : error.place() + ": " + error.text());
    }
  }

  private static TracedProgram scriptWith(ScriptLine rule, Account account) {
    List<String> files = new ArrayList<>();
    for (Path script : ScriptService.scriptsOf(account)) {
      Program program = ScriptService.compile(script, account);
      for (Map.Entry<String, String> source : program.sources().entrySet()) {
        if (rule.names(source.getKey(), rule.line())) {
          long lines = source.getValue().lines().count();
          if (rule.line() > lines) {
            throw Failure.misconfigured("--rule: " + rule.file() + " ends at line " + lines + ".");
          }
          return new TracedProgram(program, source.getKey(), rule.line());
        }
        files.add(source.getKey());
      }
    }
    throw Failure.misconfigured(
        "--rule: account `"
            + account.name()
            + "` uses no script "
            + rule.file()
            + ". It uses "
            + String.join(", ", files)
            + ".");
  }

  /** Where the history has left it, or else where it has been before. */
  private static MessageRef find(PreviewSession session, MessageTrace message) {
    Stream<String> earlier = message.entries().stream().map(entry -> entry.view().mailbox());
    return Stream.concat(message.now().stream().map(Location::mailbox), earlier)
        .distinct()
        .flatMap(folder -> session.find(folder, message.message()).stream())
        .findFirst()
        .orElseThrow(() -> gone(message));
  }

  private static Failure gone(MessageTrace message) {
    return new Failure(
        Problem.Severity.FAILED,
        "gone",
        Wording.message(message.message())
            + " is no longer where the history has left it. Save it as a file, and try `sievewatch test --explain`.",
        null);
  }

  /** Each test's text is cut from its line. */
  private static List<RuleExplanation.TestSeen> tests(
      List<RuleTracer.TestRun> tests, Map<String, String> sources) {
    List<RuleExplanation.TestSeen> seen = new ArrayList<>();
    for (RuleTracer.TestRun test : tests) {
      Place place = test.place();
      int[] line =
          requireNonNull(sources.get(place.file()))
              .lines()
              .skip(place.line() - 1L)
              .findFirst()
              .orElse("")
              .codePoints()
              .toArray();
      int start = Math.min(place.column() - 1, line.length);
      seen.add(
          new RuleExplanation.TestSeen(
              place.line(),
              test.depth(),
              firstTest(new String(line, start, line.length - start)),
              test.values(),
              test.holds()));
    }
    return seen;
  }

  /** Up to the first comma or bracket that is in no string and no list. */
  private static String firstTest(String text) {
    boolean quoted = false;
    boolean listed = false;
    int end = 0;
    for (;
        end < text.length() && (quoted || listed || ",(){#".indexOf(text.charAt(end)) < 0);
        end++) {
      char c = text.charAt(end);
      end += quoted && c == '\\' ? 1 : 0;
      quoted ^= c == '"';
      listed = quoted ? listed : c == '[' || (listed && c != ']');
    }
    String test = text.substring(0, Math.min(end, text.length())).strip();
    return test.regionMatches(true, 0, "not ", 0, 4) ? "not" : test;
  }

  /** A program that keeps the trace of its last run. */
  private static final class TracedProgram implements Program {
    private final Program program;
    private final String file;
    private final int line;
    private RuleTracer tracer;
    private @Nullable Outcome outcome;

    TracedProgram(Program program, String file, int line) {
      this.program = program;
      this.file = file;
      this.line = line;
      this.tracer = new RuleTracer(file, line);
    }

    @Override
    public Outcome run(Message message, Envelope envelope, Surroundings surroundings) {
      return run(message, envelope, surroundings, new RuleTracer(file, line));
    }

    @Override
    public Outcome run(
        Message message, Envelope envelope, Surroundings surroundings, RuleTracer next) {
      tracer = next;
      outcome = program.run(message, envelope, surroundings, next);
      return outcome;
    }

    @Override
    public Optional<Set<String>> headers(Surroundings surroundings) {
      return program.headers(surroundings);
    }

    @Override
    public boolean readsEnvelope() {
      return program.readsEnvelope();
    }

    @Override
    public List<Place> rules() {
      return program.rules();
    }

    @Override
    public List<Reference> references() {
      return program.references();
    }

    @Override
    public Map<String, String> sources() {
      return program.sources();
    }
  }
}
