package org.sievewatch.engine.ext;

import java.util.List;
import java.util.function.BiPredicate;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/**
 * {@code mailbox} (RFC 5490 §3). Missing folders are made anyway, so {@code :create} adds nothing.
 */
final class MailboxExtension implements Extension {
  /** What a question to the account costs of a run's budget. */
  private static final int QUESTION_COST = 1000;

  @Override
  public String capability() {
    return "mailbox";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(Tag.flag(":create"), Filing.TAGS);
    registry.test(Signature.of("mailboxexists").list("mailboxes"), MailboxExtension::exists);
  }

  private static Condition exists(Call call) {
    return all(
        Value.all(call.arg("mailboxes").items().stream().map(Filing::askedFor).toList()),
        (run, name) -> name.isPresent() && run.surroundings().mailboxExists(name.get()));
  }

  /** A test that holds if the account says yes to each of these. */
  static <T> Condition all(Value<List<T>> items, BiPredicate<ScriptRun, T> question) {
    return run -> {
      for (T item : items.get(run)) {
        run.spend(QUESTION_COST);
        if (!question.test(run, item)) {
          return false;
        }
      }
      return true;
    };
  }
}
