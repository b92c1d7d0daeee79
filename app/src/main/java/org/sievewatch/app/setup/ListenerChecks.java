package org.sievewatch.app.setup;

import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import org.sievewatch.agent.adapter.net.ServerCertificate;
import org.sievewatch.agent.filter.scripts.ActiveScript;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.service.editing.EditorLogins;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.config.Account;
import org.sievewatch.config.Listen;
import org.sievewatch.config.Settings;

/** The doctor's steps on what {@code run} serves. It opens no port, since a daemon may have it. */
record ListenerChecks(Settings settings, ProcessContext process) {
  private static final String STEP = "managesieve";

  void shared(FindingSink findings) {
    settings.listen().tls().ifPresent(files -> findings.check("listen", () -> certificate(files)));
  }

  private String certificate(Listen.Certificate files) {
    Instant expires = new ServerCertificate(files.certFile(), files.keyFile()).expires();
    if (expires.isBefore(process.clock().instant())) {
      throw Failure.misconfigured(
          "cert_file " + files.certFile() + " expired at " + expires + ". Have it renewed.");
    }
    return files.certFile() + " fits its key, and is valid until " + expires;
  }

  void manageSieve(Account account, FindingSink findings) {
    Optional<InetSocketAddress> address = settings.listen().managesieve();
    if (!account.editing().allowed()) {
      if (Files.exists(ActiveScript.choiceFile(account))) {
        findings.warn(
            STEP,
            "an editor has chosen the active script, but without `managesieve = true` the"
                + " configured one runs. If that is right, delete "
                + ActiveScript.choiceFile(account)
                + ".");
      } else if (address.isPresent()) {
        findings.skip(STEP, "this account's scripts cannot be edited without `managesieve = true`");
      }
    } else if (address.isEmpty()) {
      findings.warn(
          STEP, "nothing serves it. Add managesieve = \"127.0.0.1:4190\" under [listen].");
    } else {
      findings.check(STEP, () -> login(account, address.get()));
    }
  }

  private String login(Account account, InetSocketAddress address) {
    // The IMAP password has a step of its own, and its command may ask for a passphrase.
    if (account.editing().passwordFile().isPresent()) {
      new EditorLogins(process).requirePassword(account);
    }
    Path folder = account.script().resolveSibling("");
    if (!Files.isWritable(folder)) {
      throw Failure.misconfigured(
          "this user cannot write in " + folder + ", so no script can be saved. Fix its rights.");
    }
    return address.getHostString()
        + ", port "
        + address.getPort()
        + ", as "
        + account.imap().user();
  }
}
