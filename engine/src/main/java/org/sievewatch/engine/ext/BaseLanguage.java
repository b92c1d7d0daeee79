package org.sievewatch.engine.ext;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** What RFC 5228 offers without a {@code require}: its actions, and its logic. */
final class BaseLanguage implements Extension {
  private static final Object END = new Object();

  @Override
  public String capability() {
    return "";
  }

  @Override
  public void register(Registry registry) {
    registry.command(Signature.of("stop"), BaseLanguage::stop);
    registry.command(Signature.of("keep"), BaseLanguage::keep);
    registry.command(Signature.of("discard"), call -> BaseLanguage::discard);
    registry.command(Signature.of("redirect").string("address"), BaseLanguage::redirect);
    registry.test(Signature.of("true"), call -> Condition.TRUE);
    registry.test(Signature.of("false"), call -> Condition.FALSE);
    registry.test(Signature.of("not").test(), BaseLanguage::not);
    registry.test(Signature.of("anyof").tests(), call -> until(true, call));
    registry.test(Signature.of("allof").tests(), call -> until(false, call));
    MessageTests.register(registry);
    MatchTypes.register(registry);
  }

  private static Statement stop(Call call) {
    call.endsBlock();
    return run -> {
      run.decided();
      run.leave(END);
    };
  }

  private static Statement keep(Call call) {
    Value<Flags> flags = call.given(Filing.FLAGS, run -> run.actions().flags());
    return run -> {
      run.actions().claim("keep", Set.of());
      run.actions().add(new Action.Keep(flags.get(run), run.edited()));
      run.actions().cancelImplicitKeep();
    };
  }

  private static void discard(ScriptRun run) {
    run.actions().add(new Action.Discard());
    run.actions().cancelImplicitKeep();
  }

  private static Statement redirect(Call call) {
    call.readsEnvelope();
    call.refersTo(Reference.Kind.SMTP_SERVER, "");
    Value<List<String>> recipients =
        call.given(Filing.RECIPIENTS, arg -> arg.each(BaseLanguage::recipient))
            .apply(call.arg("address"));
    boolean copy = call.given(Filing.COPY, false);
    return run -> {
      Message message = run.message().unenclosed();
      for (String recipient : recipients.get(run)) {
        run.actions().claim("redirect", Set.of());
        run.actions().add(new Action.Redirect(recipient, message.isEdited() ? message : null));
        if (!copy) {
          run.actions().cancelImplicitKeep();
        }
      }
    };
  }

  /** RFC 5228 §2.4.2.3 allows only ASCII. A domain has an ASCII form, but a local part has none. */
  private static String recipient(Octets written) {
    String address = Filing.recipient(written);
    if (!Octets.of(address.substring(0, address.lastIndexOf('@'))).isAscii()) {
      throw new Fault(
          Fault.quote(written) + " is not ASCII before its @, as Sieve demands",
          "redirect to an alias in ASCII");
    }
    return address;
  }

  private static Condition not(Call call) {
    Condition test = call.tests().get(0);
    if (test.equals(Condition.TRUE) || test.equals(Condition.FALSE)) {
      return constant(test.equals(Condition.FALSE));
    }
    return run -> !test.holds(run);
  }

  /** Runs tests from the left until one gives this answer, which is then the answer of all. */
  private static Condition until(boolean decisive, Call call) {
    List<Condition> open = new ArrayList<>(call.testsUntil(constant(decisive)));
    open.removeIf(constant(!decisive)::equals);
    if (open.isEmpty()) {
      return constant(!decisive);
    } else if (open.get(0).equals(constant(decisive))) {
      return constant(decisive);
    }
    Condition[] tests = open.toArray(new Condition[0]);
    return run -> {
      for (Condition test : tests) {
        if (test.holds(run) == decisive) {
          return decisive;
        }
      }
      return !decisive;
    };
  }

  private static Condition constant(boolean value) {
    return value ? Condition.TRUE : Condition.FALSE;
  }
}
