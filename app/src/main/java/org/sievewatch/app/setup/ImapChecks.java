package org.sievewatch.app.setup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.net.Socket;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocket;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.adapter.net.Endpoint;
import org.sievewatch.agent.adapter.net.TcpConnection;
import org.sievewatch.agent.filter.plan.BadFolder;
import org.sievewatch.agent.filter.plan.FolderNames;
import org.sievewatch.agent.filter.plan.FolderPattern;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailReader.Ability;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.config.Account;
import org.sievewatch.config.Durations;
import org.sievewatch.config.KeySpelling;
import org.sievewatch.config.Preset;
import org.sievewatch.config.Server;

/** The doctor's steps on the IMAP server. Folders are only ever examined, never selected. */
final class ImapChecks {
  private static final Duration SOON = Duration.ofDays(7);
  private static final int SAMPLES = 5;
  private static final int LONGEST_PREAMBLE = 16 << 10;

  private final Account account;
  private final Server server;
  private final Credentials credentials;
  private final Clock clock;
  private final FindingSink findings;

  ImapChecks(Account account, Credentials credentials, Clock clock, FindingSink findings) {
    this.account = account;
    this.server = account.imap();
    this.credentials = credentials;
    this.clock = clock;
    this.findings = findings;
  }

  /** Whether the login works. */
  boolean run() {
    if (!reach()) {
      findings.skip("login", "no secret is sent until the steps above work");
      return false;
    }
    Optional<MailReader> connected =
        findings.attempt(
            "login", () -> new ImapServer(account, credentials, clock).connectToRead());
    if (connected.isEmpty()) {
      return false;
    }
    try (MailReader session = connected.get()) {
      boolean works =
          findings.check(
              "login",
              () -> {
                SignInGuide.openInbox(session);
                return server.user()
                    + (credentials.bearer() ? ", with OAuth2" : ", with a password");
              });
      if (works) {
        findings
            .attempt("mailboxes", () -> session.list().get())
            .ifPresent(tree -> mailboxes(session, tree));
        capabilities(session);
      }
      return works;
    }
  }

  private boolean reach() {
    Endpoint endpoint = Endpoint.of(server, account.timeout());
    TcpConnection opened;
    try {
      opened = TcpConnection.open(endpoint);
    } catch (ServerFailure failure) {
      boolean bridge =
          account.provider().imap().filter(usual -> Server.isLoopback(usual.host())).isPresent();
      findings.fail(
          "connection",
          failure.problem().severity(),
          failure.getMessage() + (bridge ? " " + account.provider().secretAdvice() : ""));
      return false;
    }
    try (TcpConnection link = opened) {
      findings.ok(
          "connection",
          endpoint
              + (account.provider().equals(Preset.NONE)
                  ? ""
                  : " (" + account.provider().name() + ")"));
      if (server.security() == Server.Security.NONE) {
        findings.skip("certificate", "security = \"none\", on this machine");
        return true;
      }
      Optional<X509Certificate> certificate =
          findings.attempt("certificate", () -> certificate(link));
      certificate.ifPresent(this::judge);
      return certificate.isPresent();
    }
  }

  private X509Certificate certificate(TcpConnection link) {
    try {
      if (server.security() == Server.Security.STARTTLS) {
        askForTls(link.socket());
      }
      return (X509Certificate) ((SSLSocket) link.secure()).getSession().getPeerCertificates()[0];
    } catch (IOException failed) {
      throw new ServerFailure(
          ServerFailure.Kind.UNREACHABLE,
          "cannot start TLS: "
              + failed.getMessage()
              + ". Check `port` and `security`: port 993 takes \"tls\", 143 takes \"starttls\".",
          Duration.ZERO,
          failed);
    }
  }

  // Unbuffered, since the handshake follows on the same socket.
  private static void askForTls(Socket socket) throws IOException {
    StringBuilder heard = new StringBuilder();
    readLine(socket, heard);
    socket.getOutputStream().write("t STARTTLS\r\n".getBytes(US_ASCII));
    String reply;
    do {
      reply = readLine(socket, heard);
    } while (!reply.startsWith("t "));
    if (!reply.toUpperCase(Locale.ROOT).startsWith("T OK")) {
      throw new IOException("the server refuses STARTTLS (" + reply.substring(2).strip() + ")");
    }
  }

  private static String readLine(Socket socket, StringBuilder heard) throws IOException {
    int start = heard.length();
    for (int octet = socket.getInputStream().read();
        octet != '\n';
        octet = socket.getInputStream().read()) {
      if (octet < 0 || heard.length() > LONGEST_PREAMBLE) {
        throw new IOException("the server does not speak IMAP in the clear here");
      }
      heard.append((char) octet);
    }
    return heard.substring(start);
  }

  private void judge(X509Certificate certificate) {
    Instant end = certificate.getNotAfter().toInstant();
    String valid =
        "valid for " + server.host() + " until " + LocalDate.ofInstant(end, clock.getZone());
    if (server.fingerprint().isPresent()) {
      findings.ok("certificate", "it is the one that `fingerprint` names");
    } else if (end.isBefore(clock.instant().plus(SOON))) {
      findings.warn(
          "certificate", valid + ", which is soon. Filing stops then, unless it is renewed.");
    } else {
      findings.ok("certificate", valid);
    }
  }

  private void mailboxes(MailReader session, FolderTree tree) {
    FolderNames names = new FolderNames(tree, account, () -> false);
    Set<String> wanted = new LinkedHashSet<>(account.mailboxes());
    account.sweeps().forEach(sweep -> wanted.add(sweep.mailbox()));
    for (String mailbox : wanted) {
      if (FolderPattern.isPattern(mailbox, names)) {
        pattern(session, names, mailbox);
      } else {
        findings.check(
            "mailboxes",
            () -> examine(session, names, mailbox, onServer(() -> names.resolve(mailbox))));
      }
    }
    findings.check(
        "mailboxes",
        () -> {
          String trash = onServer(names::trash);
          return "the trash is "
              + trash
              + (names.exists(trash) ? "" : ", which will be created when it is needed");
        });
    int most = account.quirks().maxConnections();
    int taken = Math.min(account.mailboxes().size(), account.maxConnections());
    if (most > 0 && taken > most / 2 && account.schedule().isEmpty()) {
      findings.warn(
          "mailboxes",
          "the watched folders take "
              + taken
              + " of the "
              + most
              + " connections that "
              + account.provider().name()
              + " allows you and your devices. Lower `imap.max_connections`.");
    }
  }

  /** A pattern may match thousands of folders, so only the first is tried. */
  private void pattern(MailReader session, FolderNames names, String pattern) {
    List<String> folders = new FolderPattern(pattern).folders(names);
    if (folders.isEmpty()) {
      findings.warn(
          "mailboxes", "no folder matches " + pattern + " yet. If one should, fix the pattern.");
    } else {
      String first = folders.get(0);
      String matches = folders.size() == 1 ? "1 folder" : folders.size() + " folders";
      findings.check(
          "mailboxes",
          () -> pattern + " matches " + matches + "; " + examine(session, names, first, first));
    }
  }

  /** {@code mailbox} is the name to show, and {@code folder} the server's. */
  private static String examine(
      MailReader session, FolderNames names, String mailbox, String folder) {
    Pending<FolderState> opening = session.examine(folder);
    // A pass sends its search right behind, too.
    Pending<List<Long>> search = session.search(1, MailReader.LAST, MailReader.Criteria.ALL);
    Reply reply = opening.get().reply();
    if (!reply.ok()) {
      List<String> folders = new ArrayList<>(names.all());
      folders.add(FolderNames.INBOX);
      throw new Failure(
          Problem.Severity.FAILED,
          mailbox,
          mailbox
              + " does not open ("
              + reply.text()
              + "). Create it, or fix its name: the nearest on the server is "
              + KeySpelling.nearest(mailbox, folders)
              + ".",
          null);
    }
    List<Long> uids = search.get();
    if (uids.isEmpty()) {
      return mailbox + " opens, and is empty";
    }
    List<Long> newest = uids.subList(Math.max(0, uids.size() - SAMPLES), uids.size());
    if (session.fetch(newest, Set.copyOf(Identity.FIELDS)).get().isEmpty()) {
      throw new Failure(
          Problem.Severity.FAILED,
          mailbox,
          mailbox
              + " opens, but the server does not send its newest mail, so none can be filtered. Run with -v to see what the server says.",
          null);
    }
    return mailbox + " opens, and its mail can be searched and read";
  }

  private static String onServer(Supplier<String> name) {
    try {
      return name.get();
    } catch (BadFolder bad) {
      throw Failure.misconfigured(bad.getMessage() + ". Fix the name in the configuration.");
    }
  }

  private void capabilities(MailReader session) {
    String step = "capabilities";
    List<String> offered =
        Stream.of(Ability.IDLE, Ability.MOVE, Ability.UIDPLUS)
            .filter(session::can)
            .map(Ability::name)
            .toList();
    if (!offered.isEmpty()) {
      findings.ok(step, String.join(", ", offered));
    }
    if (!session.can(Ability.IDLE) && account.idle() && account.schedule().isEmpty()) {
      findings.warn(
          step,
          "no IDLE: new mail waits up to "
              + Durations.format(account.poll())
              + " to be filed. Lower `poll` to shorten that.");
    }
    if (!session.can(Ability.MOVE)) {
      findings.warn(
          step,
          "no MOVE: mail is copied and then removed, which is slower and needs room for both.");
    }
    if (!session.can(Ability.UIDPLUS)) {
      findings.warn(
          step,
          "no UIDPLUS: sievewatch cannot expunge one message alone. What it would remove stays, marked as"
              + " deleted, until your mail program expunges the folder.");
    }
    if (session.can(Ability.LABELS) && account.discard() != Account.Discard.TRASH) {
      findings.warn(
          step,
          "folders are labels here, so this `discard` only archives mail. Set discard = \"trash\" to delete it.");
    }
    if (!account.quirks().keywords()) {
      findings.warn(
          step,
          account.provider().name()
              + " keeps no keywords: flags other than \\Seen, \\Flagged and their like are left out.");
    }
  }
}
