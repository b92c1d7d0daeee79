package org.sievewatch.engine.ext.delivery;

import java.util.Set;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code reject} (RFC 5429 §2.2, RFC 3028 §4.1). */
public final class RejectExtension implements Extension {
  /** RFC 5429 §2.4. */
  private static final Set<String> EXCLUDED =
      Set.of("reject", "keep", "fileinto", "redirect", "vacation");

  @Override
  public String capability() {
    return "reject";
  }

  @Override
  public void register(Registry registry) {
    registry.command(Signature.of("reject").string("reason").optional(), RejectExtension::reject);
  }

  private static Statement reject(Call call) {
    call.readsEnvelope();
    call.refersTo(Reference.Kind.SMTP_SERVER, "");
    if (!call.has("reason") && !call.required("vnd.momentum")) {
      throw new Fault("reject needs a reason", "write reject \"why you refuse it\";");
    }
    Value<String> reason =
        call.optional("reason").map(Arg::string).orElse(Value.of("No reason was given."));
    return run -> {
      run.actions().claim("reject", EXCLUDED);
      run.actions().add(new Action.Reject(reason.get(run)));
      run.actions().cancelImplicitKeep();
    };
  }
}
