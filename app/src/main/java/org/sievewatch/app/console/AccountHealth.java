package org.sievewatch.app.console;

import java.util.List;
import java.util.Optional;
import org.sievewatch.agent.filter.AccountStatus;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.MailboxHealth;
import org.sievewatch.agent.service.activity.ActivityService;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.agent.service.status.StatusView;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.config.Account;
import org.sievewatch.config.Secret;

/**
 * How an account stands, in the overview's words.
 *
 * @param daemon whether one watches it; empty where that cannot be known
 * @param scriptBroken whether the active script does not compile
 * @param failed the first few messages that wait for {@code retry}
 */
public record AccountHealth(
    StatusView status, Optional<Boolean> daemon, boolean scriptBroken, List<Entry> failed) {
  static AccountHealth of(StatusView status, ReadOnlyWiring wiring) {
    Account account = status.details().account();
    ActivityService activity = new ActivityService(wiring);
    Optional<Boolean> daemon;
    try {
      daemon = activity.watched(account);
    } catch (Failure cannotAsk) {
      // The status alone still shows an account that is overdue.
      daemon = Optional.empty();
    }
    return new AccountHealth(
        status,
        daemon,
        status.script() != null
            && new ScriptStore(wiring.settings(), account, wiring.clock())
                .activeProgram()
                .isEmpty(),
        activity.failed(account, 3));
  }

  public boolean noDaemon() {
    return daemon.equals(Optional.of(false));
  }

  /** Whether nothing shows yet that a daemon runs, or that none does. */
  public boolean awaited() {
    return daemon.isEmpty() && status.status() == AccountStatus.Level.NEW;
  }

  public boolean stuck() {
    return status.status() == AccountStatus.Level.STUCK;
  }

  public boolean well() {
    return !noDaemon()
        && !awaited()
        && !scriptBroken
        && !status.details().needsAttention()
        && status.script() != null;
  }

  public String summary() {
    if (stuck()) {
      return "Stuck.";
    } else if (awaited()) {
      return "No pass yet.";
    } else if (noDaemon()) {
      return "Not being watched.";
    } else if (status.details().needsAttention()) {
      return "Overdue.";
    } else if (status.script() == null) {
      return "Not filtering.";
    } else if (scriptBroken) {
      return "The script has an error.";
    }
    return status.lastGood() == null ? "Starting." : "Filtering new mail.";
  }

  /** What to do about the last error, beyond what its own text says; empty if that is all. */
  public String fix(String configOption) {
    Account account = status.details().account();
    return status
        .details()
        .lastError()
        .filter(MailboxHealth::failing)
        .map(MailboxHealth::lastError)
        .map(
            problem ->
                switch (problem.kind()) {
                  case LOGIN_REFUSED -> loginFix(account, configOption);
                  case SERVER_UNREACHABLE, CONNECTION_LOST ->
                      "Check the network, and that "
                          + account.imap().host()
                          + ", port "
                          + account.imap().port()
                          + " is the right server. A daemon keeps trying, and then catches up.";
                  case THROTTLED ->
                      "The server asks for a pause. A daemon waits, and then catches up. If this keeps happening, close other mail programs on this account.";
                  case STATE, STATE_UNREACHABLE, OTHER -> "";
                })
        .orElse(
            noDaemon() || stuck()
                ? ""
                : "No pass has ended for too long. Restart the daemon, and read its log.");
  }

  private static String loginFix(Account account, String configOption) {
    Secret secret = account.imap().secret();
    if (secret instanceof Secret.File file) {
      return "Put the right password into " + file.path() + ".";
    } else if (secret instanceof Secret.Variable variable) {
      return "Set the variable "
          + variable.name()
          + " to the right password, and restart the daemon.";
    } else if (secret instanceof Secret.Password) {
      return "Correct `password` in the configuration.";
    } else if (secret instanceof Secret.Command) {
      return "Run the account's `password_command` by hand, and see that it prints the right password.";
    } else if (secret instanceof Secret.TokenCommand) {
      return "Run the account's `token_command` by hand, and see that it prints a valid token.";
    }
    return "Sign in again: sievewatch login --account " + account.name() + configOption;
  }
}
