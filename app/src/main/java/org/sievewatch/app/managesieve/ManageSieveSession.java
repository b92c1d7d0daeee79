package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.EOFException;
import java.io.IOException;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.editing.ScriptRefusal;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.app.managesieve.SieveResponse.Status;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.runtime.Limits;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One client's dialogue, from the greeting to its end. */
final class ManageSieveSession {
  private static final Logger LOG = LoggerFactory.getLogger(ManageSieveSession.class);

  /** What all sessions share. {@code settings} gives those in force at the moment. */
  record Shared(Supplier<Settings> settings, PlainLogins logins, Clock clock) {}

  private final ClientLink link;
  private final String origin;
  private final Shared shared;
  private RequestReader reader;
  private @Nullable Account owner;
  private int failedLogins;
  private int refusals;
  private boolean loggedOut;

  /** {@code origin} is the client's address, as limits count it. */
  ManageSieveSession(ClientLink link, String origin, Shared shared) {
    this.link = link;
    this.origin = origin;
    this.shared = shared;
    this.reader = new RequestReader(link.in());
  }

  void run() throws IOException {
    link.endAfter(ManageSieveLimits.BEFORE_LOGIN);
    SieveResponse response = capabilities();
    response.writeTo(link.out());
    while (!loggedOut && response.status() != Status.BYE) {
      try {
        response = next();
      } catch (EOFException ended) {
        if (!link.timedOut()) {
          return;
        }
        response = SieveResponse.bye("", owner == null ? "no login in time." : "idle too long.");
      }
      if (owner != null) {
        link.endAfter(ManageSieveLimits.IDLE);
      } else if (response.status() == Status.NO
          && (++refusals >= ManageSieveLimits.REFUSALS_BEFORE_LOGIN
              || failedLogins >= ManageSieveLimits.FAILED_LOGINS_PER_CONNECTION)) {
        response = SieveResponse.bye(response.code(), response.text());
      }
      response.writeTo(link.out());
    }
  }

  private SieveResponse next() throws IOException {
    try {
      return answer(reader.read(owner != null));
    } catch (RefusedRequest refused) {
      return refused.response();
    } catch (ScriptRefusal refusal) {
      return ScriptRequests.refused(refusal);
    } catch (Failure failure) {
      LOG.error("ManageSieve: {}", failure.getMessage());
      return SieveResponse.no("TRYLATER", failure.problem().text());
    }
  }

  private SieveResponse answer(SieveRequest request) throws IOException, RefusedRequest {
    return switch (request.verb()) {
      case CAPABILITY -> capabilities();
      case LOGOUT -> {
        loggedOut = true;
        yield SieveResponse.OK;
      }
      case NOOP ->
          request.has(1)
              ? new SieveResponse(Status.OK, "TAG " + SieveResponse.string(request.text(1)), "Done")
              : SieveResponse.OK;
      case STARTTLS -> startTls();
      case AUTHENTICATE -> authenticate(request);
      case UNAUTHENTICATE -> unauthenticate();
      case HAVESPACE -> scripts().haveSpace(request.text(1), request.number(2));
      case PUTSCRIPT -> scripts().put(request.text(1), request.bytes(2));
      case CHECKSCRIPT -> scripts().check(request.bytes(1));
      case LISTSCRIPTS -> scripts().list(link.out());
      case SETACTIVE -> scripts().setActive(request.text(1));
      case GETSCRIPT -> scripts().get(request.text(1), link.out());
      case DELETESCRIPT -> scripts().delete(request.text(1));
      case RENAMESCRIPT -> scripts().rename(request.text(1), request.text(2));
    };
  }

  /** RFC 5804 §1.7. */
  private SieveResponse capabilities() throws IOException {
    Map<String, String> values = new LinkedHashMap<>();
    values.put("IMPLEMENTATION", "sievewatch");
    values.put("SIEVE", String.join(" ", Language.capabilities()));
    values.put("NOTIFY", "mailto webhook");
    values.put("EXTLISTS", "urn");
    values.put("MAXREDIRECTS", String.valueOf(Limits.REDIRECTS));
    values.put("SASL", link.isPrivate() ? "PLAIN" : "");
    values.put("VERSION", "1.0");
    if (owner != null) {
      values.put("OWNER", owner.imap().user());
    }
    StringBuilder lines = new StringBuilder();
    values.forEach(
        (name, value) ->
            lines.append(SieveResponse.quoted(name) + " " + SieveResponse.quoted(value) + "\r\n"));
    if (owner == null && link.canStartTls()) {
      lines.append("\"STARTTLS\"\r\n");
    }
    link.out().write(lines.append("\"UNAUTHENTICATE\"\r\n").toString().getBytes(UTF_8));
    return SieveResponse.OK;
  }

  private SieveResponse startTls() throws IOException {
    if (owner != null || !link.canStartTls()) {
      return SieveResponse.no(
          "TLS can start only once, before a login, and with `cert_file` under [listen].");
    }
    link.startTls();
    reader = new RequestReader(link.in());
    return capabilities();
  }

  /** No capabilities follow the OK: PLAIN has no security layer, and sieve-connect would trip. */
  private SieveResponse authenticate(SieveRequest request) throws IOException, RefusedRequest {
    if (owner != null) {
      return SieveResponse.no("you are logged in already.");
    } else if (!request.text(1).equalsIgnoreCase("PLAIN")) {
      return SieveResponse.no("the only mechanism is PLAIN. Choose that in the client.");
    } else if (!link.isPrivate()) {
      return SieveResponse.no("ENCRYPT-NEEDED", "a password needs TLS. Switch STARTTLS on.");
    }
    byte[] message = request.has(2) ? request.bytes(2) : challenge();
    try {
      owner = shared.logins().logIn(shared.settings().get(), origin, message);
    } catch (RefusedRequest refused) {
      failedLogins++;
      throw refused;
    }
    LOG.debug("{}: a ManageSieve client has logged in from {}", owner.name(), origin);
    return SieveResponse.OK;
  }

  private byte[] challenge() throws IOException, RefusedRequest {
    link.out().write("\"\"\r\n".getBytes(UTF_8));
    link.out().flush();
    SieveRequest answer = reader.read(false);
    if (answer.has(1) || answer.words().get(0).octets().equals("*")) {
      throw new RefusedRequest("the login is cancelled.");
    }
    return answer.bytes(0);
  }

  private SieveResponse unauthenticate() {
    if (owner == null) {
      return SieveResponse.no("you are not logged in.");
    }
    owner = null;
    link.endAfter(ManageSieveLimits.BEFORE_LOGIN);
    return SieveResponse.OK;
  }

  /** The account is looked up for each command, since the configuration may have changed. */
  private ScriptRequests scripts() throws RefusedRequest {
    Account before = owner;
    if (before == null) {
      throw new RefusedRequest("log in first.");
    }
    Settings settings = shared.settings().get();
    for (Account now : settings.accounts()) {
      if (now.name().equals(before.name())
          && now.editing().equals(before.editing())
          && now.imap().equals(before.imap())) {
        return new ScriptRequests(now.name(), new ScriptStore(settings, now, shared.clock()));
      }
    }
    throw new RefusedRequest(
        SieveResponse.bye("", "this account's configuration has changed. Log in again."));
  }
}
