package org.sievewatch.engine.ext;

import java.util.function.BiFunction;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code mailboxid} (RFC 9042). An id that is malformed names no folder. */
final class MailboxIdExtension implements Extension {
  @Override
  public String capability() {
    return "mailboxid";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(
        Tag.string(":mailboxid")
            .group("folder chosen by")
            .gives(Filing.DESTINATION, MailboxIdExtension::destination),
        Filing.TAGS);
    registry.test(
        Signature.of("mailboxidexists").list("ids"),
        call ->
            MailboxExtension.all(
                call.arg("ids").strings(),
                (run, id) -> isId(id) && run.surroundings().mailboxIdExists(id)));
  }

  private static BiFunction<ScriptRun, Destination, Destination> destination(Call call) {
    Value<String> written = call.arg(":mailboxid").string();
    return (run, to) -> {
      String id = written.get(run);
      return isId(id) ? new Destination(to.name(), to.specialUse(), id, to.computed()) : to;
    };
  }

  /** RFC 8474 §7. */
  private static boolean isId(String id) {
    return !id.isEmpty()
        && id.length() <= 255
        && id.chars()
            .allMatch(c -> c < 128 && (Character.isLetterOrDigit(c) || c == '_' || c == '-'));
  }
}
