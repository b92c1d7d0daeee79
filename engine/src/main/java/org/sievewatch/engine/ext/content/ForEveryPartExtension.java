package org.sievewatch.engine.ext.content;

import java.util.Optional;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.PartPosition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;

/** {@code foreverypart} and {@code break} (RFC 5703 §3). */
public final class ForEveryPartExtension implements Extension {
  static final String LOOP = "foreverypart";

  private static final int PART_COST = 500;

  @Override
  public String capability() {
    return LOOP;
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of(LOOP).tag(Tag.string(":name")).block(), ForEveryPartExtension::loop);
    registry.command(Signature.of("break").tag(Tag.string(":name")), ForEveryPartExtension::leave);
  }

  private static Optional<String> name(Call call) {
    return call.optional(":name").map(Arg::constant);
  }

  private static Statement loop(Call call) {
    call.optional(":name").ifPresent(Arg::constant);
    Statement block = call.block();
    Object label = call.label();
    return run -> {
      try (Reading reading = Reading.open(run)) {
        if (reading.inLoop()) {
          visitChildren(run, reading, reading.position(run), block);
        } else {
          visit(run, reading, reading.position(run), block);
        }
      }
      run.land(label);
    };
  }

  /** The loop does not go into what a {@code replace} has just put there (§5). */
  private static void visit(
      ScriptRun run, Reading reading, PartPosition position, Statement block) {
    run.spend(PART_COST);
    if (reading.visit(run, position, block) && !run.leaving()) {
      visitChildren(run, reading, position, block);
    }
  }

  private static void visitChildren(
      ScriptRun run, Reading reading, PartPosition position, Statement block) {
    int children = reading.content(run).at(run.message(), position).children().size();
    for (int i = 0; i < children && !run.leaving(); i++) {
      visit(run, reading, position.child(i), block);
    }
  }

  private static Statement leave(Call call) {
    Optional<String> name = name(call);
    for (Call loop : call.enclosing(LOOP)) {
      if (name.isEmpty() || name.equals(name(loop))) {
        Object label = loop.label();
        call.endsBlock();
        return run -> run.leave(label);
      }
    }
    if (name.isEmpty()) {
      throw new Fault("break is outside any foreverypart loop", "use stop to end the script");
    }
    String quoted = Fault.quote(name.get());
    throw call.arg(":name")
        .error(
            "no loop around this break is named " + quoted, "write foreverypart :name " + quoted);
  }
}
