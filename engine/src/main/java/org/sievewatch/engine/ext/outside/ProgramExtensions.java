package org.sievewatch.engine.ext.outside;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Assignment;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ProgramHost;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** Pigeonhole's {@code pipe}, {@code filter} and {@code execute} (spec-bosch-sieve-extprograms). */
public final class ProgramExtensions {
  private static final int MOST_ARGUMENTS = 16;
  private static final int ARGUMENT_OCTETS = 1024;

  private ProgramExtensions() {}

  public static Extension pipe() {
    return Extension.of(
        "vnd.dovecot.pipe",
        registry -> registry.command(named("pipe").tag(Tag.flag(":try")), ProgramExtensions::pipe));
  }

  public static Extension filter() {
    return Extension.of(
        "vnd.dovecot.filter",
        registry -> commandAndTest(registry, named("filter"), ProgramExtensions::filter));
  }

  public static Extension execute() {
    Signature signature =
        named("execute")
            .tag(Tag.string(":input").group("input"))
            .tag(Tag.flag(":pipe").group("input"))
            .tag(Tag.string(":output"));
    return Extension.of(
        "vnd.dovecot.execute",
        registry -> commandAndTest(registry, signature, ProgramExtensions::execute));
  }

  private static Signature named(String command) {
    return Signature.of(command).string("program").list("arguments").optional();
  }

  private static void commandAndTest(
      Registry registry, Signature signature, Function<Call, Condition> builder) {
    registry.test(signature, builder);
    registry.command(signature, call -> builder.apply(call)::holds);
  }

  private static Statement pipe(Call call) {
    String program = ConfiguredName.of(call, "program", Reference.Kind.PROGRAM);
    Value<List<String>> arguments = arguments(call);
    boolean tries = call.has(":try");
    boolean copy = call.given(Filing.COPY, false);
    String own = "pipe to " + Fault.quote(program);
    return run -> {
      run.actions().claim(own, Set.of(own, "reject"));
      run.actions().add(new Action.Pipe(program, arguments.get(run), tries, run.edited()));
      if (!copy) {
        run.actions().cancelImplicitKeep();
      }
    };
  }

  private static Condition filter(Call call) {
    String program = ConfiguredName.of(call, "program", Reference.Kind.DECIDING_PROGRAM);
    Value<List<String>> arguments = arguments(call);
    return run -> {
      if (run.inLoop()) {
        throw new Fault(
            "filter cannot replace the message inside foreverypart", "move it out of the loop");
      }
      Message input = run.message();
      ProgramHost.Answer answer =
          start(run, program, arguments, ProgramHost.Input.of(input), ProgramHost.Output.MESSAGE);
      Message output = Message.rewritten(answer.output());
      if (!answer.success() || output.size() == 0) {
        return false;
      }
      if (output.header().fields().isEmpty()) {
        throw new Fault(
            "what the program " + Fault.quote(program) + " wrote is not a message",
            "use execute for a program that gives a verdict");
      }
      if (!output.hasSameOctets(input)) {
        run.setMessage(output);
      }
      return true;
    };
  }

  private static Condition execute(Call call) {
    String program = ConfiguredName.of(call, "program", Reference.Kind.DECIDING_PROGRAM);
    Value<List<String>> arguments = arguments(call);
    if (call.has(":output")) {
      call.needs("variables", ":output");
    }
    Optional<Assignment> variable =
        call.optional(":output").map(name -> new Assignment(call, name));
    Optional<Value<Octets>> text = call.optional(":input").map(Arg::text);
    boolean pipes = call.has(":pipe");
    return run -> {
      ProgramHost.Input input =
          pipes
              ? ProgramHost.Input.of(run.message())
              : text.map(value -> ProgramHost.Input.of(value.get(run))).orElse(null);
      ProgramHost.Answer answer =
          start(
              run,
              program,
              arguments,
              input,
              variable.isPresent() ? ProgramHost.Output.TEXT : ProgramHost.Output.IGNORED);
      if (answer.success() && variable.isPresent()) {
        try (InputStream output = answer.output().open()) {
          variable.get().set(run, Octets.of(output.readNBytes(Limits.VARIABLE_SIZE)));
        } catch (IOException e) {
          throw Unavailable.reading(e);
        }
      }
      return answer.success();
    };
  }

  private static ProgramHost.Answer start(
      ScriptRun run,
      String program,
      Value<List<String>> arguments,
      ProgramHost.@Nullable Input input,
      ProgramHost.Output output) {
    run.countProgram();
    ProgramHost.Answer answer =
        run.surroundings()
            .programs()
            .run(
                new ProgramHost.Request(
                    program, arguments.get(run), run.envelope(), input, output));
    if (!answer.errors().isEmpty()) {
      run.log(program + ": " + answer.errors());
    }
    return answer;
  }

  private static Value<List<String>> arguments(Call call) {
    // Every program is told the envelope.
    call.readsEnvelope();
    Optional<Arg> given = call.optional("arguments");
    if (given.isPresent() && given.get().items().size() > MOST_ARGUMENTS) {
      throw given.get().error("a program takes at most " + MOST_ARGUMENTS + " arguments", "");
    }
    return given.map(list -> list.each(ProgramExtensions::argument)).orElse(Value.of(List.of()));
  }

  private static String argument(Octets argument) {
    if (argument.length() > ARGUMENT_OCTETS) {
      throw new Fault(
          "an argument is longer than " + ARGUMENT_OCTETS + " bytes",
          "let the program read it from its input");
    }
    String text = argument.toString();
    if (text.chars().anyMatch(c -> c == '\r' || c == '\n' || c == 0)) {
      throw new Fault(
          "the argument " + Fault.quote(text) + " holds a line break or a NUL",
          "let the program read it from its input");
    }
    return text;
  }
}
