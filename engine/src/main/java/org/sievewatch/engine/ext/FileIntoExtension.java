package org.sievewatch.engine.ext;

import java.util.Set;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code fileinto} (RFC 5228 §4.1). */
final class FileIntoExtension implements Extension {
  @Override
  public String capability() {
    return "fileinto";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("fileinto").accepts(Filing.TAGS).string("mailbox"),
        FileIntoExtension::fileInto);
  }

  private static Statement fileInto(Call call) {
    Value<Destination> destination = Filing.destination(call, call.arg("mailbox"));
    Value<Flags> flags = call.given(Filing.FLAGS, run -> run.actions().flags());
    boolean copy = call.given(Filing.COPY, false);
    String account = call.given(Filing.ACCOUNT, "");
    return run -> {
      run.actions().claim("fileinto", Set.of());
      run.actions()
          .add(
              account.isEmpty()
                  ? new Action.FileInto(destination.get(run), flags.get(run), run.edited())
                  : new Action.FileIntoAccount(
                      account, destination.get(run), flags.get(run), run.edited()));
      if (!copy) {
        run.actions().cancelImplicitKeep();
      }
    };
  }
}
