package org.sievewatch.app.setup;

import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.sievewatch.agent.adapter.files.SavedFiles;
import org.sievewatch.agent.adapter.programs.ProgramRunner;
import org.sievewatch.agent.adapter.webhooks.HttpWebhooks;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Account;
import org.sievewatch.config.Outlets;

/** The doctor's steps for the ways out of a mailbox. Nothing is run, posted or written. */
final class OutletChecks {
  private final Account account;
  private final Map<String, String> env;
  private final FindingSink findings;

  OutletChecks(Account account, Map<String, String> env, FindingSink findings) {
    this.account = account;
    this.env = env;
    this.findings = findings;
  }

  void run() {
    Outlets outlets = account.outlets();
    each("program", outlets.programs(), (name, program) -> program(name));
    each(
        "webhook",
        outlets.webhooks(),
        (name, webhook) -> {
          HttpWebhooks.check(webhook, env);
          return "a valid URL for "
              + webhook.kind().name().toLowerCase(Locale.ROOT)
              + "; nothing was posted";
        });
    each("directory", outlets.directories(), (name, path) -> new SavedFiles(account).check(name));
  }

  /** {@code login} tries another account's login, and throws a {@link Failure} if it fails. */
  void otherAccounts(Consumer<Account> login) {
    each(
        "files_into",
        account.outlets().accounts(),
        (name, target) -> {
          login.accept(target);
          return Doctor.describe(target.imap());
        });
  }

  private String program(String name) {
    try {
      return new ProgramRunner(account, env).locate(name).toString();
    } catch (Failure missing) {
      throw Failure.misconfigured(missing.getMessage() + ".");
    }
  }

  private <T> void each(String step, Map<String, T> byName, BiFunction<String, T, String> check) {
    new TreeMap<>(byName)
        .forEach(
            (name, outlet) -> {
              try {
                findings.ok(step, name + ": " + check.apply(name, outlet));
              } catch (Failure failure) {
                findings.fail(
                    step, failure.problem().severity(), name + ": " + failure.getMessage());
              }
            });
  }
}
