package org.sievewatch.engine.ext;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;
import org.sievewatch.engine.runtime.Variables;

/**
 * {@code imap4flags} (RFC 5232). The message has been delivered, so the internal variable starts
 * with the flags that it has, and only {@code removeflag} takes one of those away.
 */
final class Imap4FlagsExtension implements Extension {
  private static final Slot<Internal> INTERNAL = new Slot<>(Internal::new);
  private static final int COST = 200;

  /** The internal variable. */
  private static final class Internal {
    private @Nullable FlagSet present;
    private @Nullable FlagSet changed;
    private FlagSet removed = new FlagSet();

    FlagSet present(ScriptRun run) {
      if (present == null) {
        present = FlagSet.parse(List.of(Octets.of(String.join(" ", run.surroundings().flags()))));
      }
      return present;
    }

    FlagSet value(ScriptRun run) {
      return changed != null ? changed : present(run);
    }

    void set(ScriptRun run, FlagSet value, boolean removing, FlagSet named) {
      changed = value;
      removed =
          removing ? removed.plus(named.minus(named.minus(present(run)))) : removed.minus(named);
      run.actions().setFlags(flags(value.minus(present(run))));
      run.decided();
    }

    Flags flags(FlagSet set) {
      if (set.size() > Limits.FLAGS) {
        throw new Fault("more than " + Limits.FLAGS + " flags for one message");
      }
      return new Flags(set.list(), removed.minus(set).list());
    }
  }

  @Override
  public String capability() {
    return "imap4flags";
  }

  @Override
  public void register(Registry registry) {
    command(registry, "setflag", (old, named) -> named);
    command(registry, "addflag", FlagSet::plus);
    command(registry, "removeflag", FlagSet::minus);
    registry.test(
        Signature.of("hasflag").accepts(Matching.TAGS).list("variables").optional().list("flags"),
        Imap4FlagsExtension::hasFlag);
    registry.tag(
        Tag.list(":flags").gives(Filing.FLAGS, Imap4FlagsExtension::ownFlags), "keep", Filing.TAGS);
  }

  private static void command(Registry registry, String name, BinaryOperator<FlagSet> change) {
    registry.command(
        Signature.of(name).string("variable").optional().list("flags"),
        call -> change(call, change));
  }

  private static Statement change(Call call, BinaryOperator<FlagSet> change) {
    Value<FlagSet> flags = flags(call.arg("flags"));
    if (call.has("variable")) {
      call.needs(
          "variables", call.name() + " with two arguments, of which the first names a variable,");
      Variables.Name name = call.arg("variable").variable();
      return run ->
          run.variables()
              .set(name, change.apply(read(run, name), charged(run, flags.get(run))).joined());
    }
    boolean removing = call.name().equals("removeflag");
    return run -> {
      Internal internal = run.state(INTERNAL);
      FlagSet named = charged(run, flags.get(run));
      internal.set(run, change.apply(charged(run, internal.value(run)), named), removing, named);
    };
  }

  private static Value<Flags> ownFlags(Call call) {
    Value<FlagSet> flags = flags(call.arg(":flags"));
    return run -> run.state(INTERNAL).flags(charged(run, flags.get(run)));
  }

  private static Condition hasFlag(Call call) {
    List<Value<FlagSet>> sources = new ArrayList<>();
    if (call.has("variables")) {
      call.needs("variables", "hasflag with two arguments, of which the first names variables,");
      for (Arg item : call.arg("variables").items()) {
        Variables.Name name = item.variableRead();
        sources.add(run -> read(run, name));
      }
    } else {
      sources.add(run -> charged(run, run.state(INTERNAL).value(run)));
    }
    Arg keys = call.arg("flags");
    Matching matching = Matching.of(call, call.has(":regex") ? keys : keys.words());
    return run -> {
      List<Octets> values = new ArrayList<>();
      for (Value<FlagSet> source : sources) {
        for (String flag : source.get(run).list()) {
          values.add(Octets.ofLatin1(flag));
        }
      }
      return matching.any(run, values);
    };
  }

  private static FlagSet read(ScriptRun run, Variables.Name name) {
    Octets value = run.variables().get(name);
    run.spend(20L * value.length());
    return charged(run, FlagSet.parse(List.of(value)));
  }

  private static FlagSet charged(ScriptRun run, FlagSet flags) {
    run.spend((long) COST * flags.size());
    return flags;
  }

  private static Value<FlagSet> flags(Arg written) {
    for (Arg item : written.items()) {
      for (Octets word :
          Objects.requireNonNullElse(item.words().texts().constant(), List.<Octets>of())) {
        if (FlagSet.isSystem("\\" + word)) {
          item.warn(
              Fault.quote(word) + " is a keyword, not the system flag",
              "write \"\\\\" + word + "\", with two backslashes");
        } else if (!FlagSet.isValid(word.latin1())) {
          item.warn(
              Fault.quote(word) + " is not a flag that can be set, and is ignored",
              "use \\\\Seen, \\\\Answered, \\\\Flagged, \\\\Deleted, \\\\Draft, or a plain ASCII word");
        }
      }
    }
    return written.texts().map(FlagSet::parse);
  }
}
