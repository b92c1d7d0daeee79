package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.editing.EditorLogins;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Checks SASL PLAIN messages (RFC 4616) for all connections, and slows guessing down. */
final class PlainLogins {
  private static final Logger LOG = LoggerFactory.getLogger(PlainLogins.class);
  private static final String WRONG =
      "wrong user or password, or that account lacks `managesieve = true`.";

  /** The user counts too, since all who share a webmail come from one address. */
  private record Guesser(String origin, int userHash) {}

  private record Tries(int count, Instant until) {}

  private final ProcessContext process;
  private final EditorLogins accounts;

  /** It stays small: each entry costs one of the few connections a pause, and soon expires. */
  private final Map<Guesser, Tries> tries = new HashMap<>();

  PlainLogins(ProcessContext process) {
    this.process = process;
    this.accounts = new EditorLogins(process);
  }

  /** A refusal comes only after a pause. */
  Account logIn(Settings settings, String origin, byte[] base64) throws RefusedRequest {
    try {
      return check(settings, origin, fields(base64));
    } catch (RefusedRequest refused) {
      process.sleeper().sleep(ManageSieveLimits.AFTER_FAILED_LOGIN);
      throw refused;
    }
  }

  private Account check(Settings settings, String origin, List<String> fields)
      throws RefusedRequest {
    String user = fields.get(1);
    if (!fields.get(0).isEmpty() && !fields.get(0).equalsIgnoreCase(user)) {
      throw new RefusedRequest("nobody can log in on behalf of another user here.");
    }
    // Upper case first, so that every spelling which names one user counts as that user.
    Guesser guesser =
        new Guesser(origin, user.toUpperCase(Locale.ROOT).toLowerCase(Locale.ROOT).hashCode());
    count(guesser);
    Optional<Account> account;
    try {
      account = accounts.check(settings, user, fields.get(2));
    } catch (Failure unknown) {
      LOG.error("ManageSieve cannot check a login: {}", unknown.getMessage());
      throw new RefusedRequest(
          SieveResponse.no("TRYLATER", "the password cannot be checked. See sievewatch's log."));
    }
    if (account.isEmpty()) {
      // The name is left out: people type their password there by mistake.
      LOG.warn("ManageSieve refused a login from {}: {}", origin, WRONG);
      throw new RefusedRequest(WRONG);
    }
    forget(guesser);
    return account.get();
  }

  private static List<String> fields(byte[] base64) throws RefusedRequest {
    try {
      String[] fields = new String(Base64.getDecoder().decode(base64), UTF_8).split("\0", -1);
      if (fields.length == 3 && !fields[1].isEmpty() && !fields[2].isEmpty()) {
        return List.of(fields);
      }
    } catch (IllegalArgumentException notBase64) {
      // The refusal below says what is expected.
    }
    throw new RefusedRequest("PLAIN takes a user and a password, in base64 (RFC 4616).");
  }

  /** A try counts before it is checked, so that many at once gain nothing. */
  private synchronized void count(Guesser guesser) throws RefusedRequest {
    Instant now = process.clock().instant();
    tries.values().removeIf(old -> !old.until().isAfter(now));
    int count = tries.getOrDefault(guesser, new Tries(0, now)).count();
    if (count >= ManageSieveLimits.FAILED_LOGINS) {
      throw new RefusedRequest(
          SieveResponse.no(
              "TRYLATER",
              "too many logins have failed. Try again in "
                  + ManageSieveLimits.LOCKED_OUT.toMinutes()
                  + " minutes."));
    }
    tries.put(guesser, new Tries(count + 1, now.plus(ManageSieveLimits.LOCKED_OUT)));
  }

  private synchronized void forget(Guesser guesser) {
    tries.remove(guesser);
  }
}
