package org.sievewatch.agent.promise;

import java.util.Collection;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.agent.testing.imap.MailAccount;
import org.sievewatch.agent.testing.imap.Quirk;
import org.sievewatch.agent.testing.imap.ScriptedImap;
import org.sievewatch.agent.testing.imap.SmtpSink;

/** An agent with a scripted IMAP server and an SMTP sink of its own, on a clock that tests move. */
public final class Rig implements AutoCloseable {
  /** The servers on which filing takes different commands. */
  enum Kind {
    FULL,
    NO_MOVE(Quirk.NO_MOVE),
    NO_UIDPLUS(Quirk.NO_UIDPLUS),
    NEITHER(Quirk.NO_MOVE, Quirk.NO_UIDPLUS);

    private final List<Quirk> quirks;

    Kind(Quirk... quirks) {
      this.quirks = List.of(quirks);
    }

    Quirk[] with(Collection<Quirk> more) {
      return Stream.concat(quirks.stream(), more.stream()).toArray(Quirk[]::new);
    }

    /** Whether what should be removed can only be marked. */
    boolean leavesDeleted() {
      return quirks.contains(Quirk.NO_UIDPLUS);
    }
  }

  public final ScriptedImap imap;
  public final SmtpSink smtp = new SmtpSink();
  public final MailAccount account;
  public final TestAgent agent;
  final Outside outside;

  public Rig(SharedTestState bench, Quirk... quirks) {
    TestClock clock = new TestClock(TestAgent.START);
    imap = new ScriptedImap(clock, List.of(quirks));
    account = imap.account();
    agent =
        new TestAgent(
            bench, clock, imap.port(), bench.newUser(), ScriptedImap.PASSWORD, smtp.port());
    outside = new Outside(bench, () -> new ScriptedImap(clock, List.of(quirks)));
    agent.whenTimePasses(() -> servers().forEach(ScriptedImap::finishLate));
  }

  /** Gives the account a way out, as {@link Outside#open} names it. */
  Rig reaching(String what, String farScript) {
    agent.addTables(
        what.equals("account") ? "files_into = ['far']" : "",
        outside.open(what, farScript, smtp.port()));
    return this;
  }

  /** The account's own IMAP server, and the other account's if there is one. */
  List<ScriptedImap> servers() {
    return Stream.concat(Stream.of(imap), outside.far().stream()).toList();
  }

  /** Sets the script, and makes the first run. */
  public Rig filtering(String script) {
    agent.script(script);
    agent.start();
    imap.resetCounts();
    return this;
  }

  public void deliver(String... subjects) {
    Stream.of(subjects).forEach(account::deliver);
  }

  public void deliver(int count) {
    IntStream.range(0, count).forEach(i -> account.deliver("m" + i));
  }

  /** Kills the process between two IMAP commands. */
  void killAndCut() {
    kill();
    servers().forEach(ScriptedImap::dropConnections);
  }

  /** Kills the process from within an IMAP command's fault, which must end the connection. */
  void kill() {
    servers().forEach(server -> server.offline(true));
    agent.kill();
  }

  void restart() {
    servers().forEach(ScriptedImap::dropConnections);
    servers().forEach(server -> server.offline(false));
    agent.restart();
  }

  /** The mail that a client shows: without what is marked {@code \Deleted}. */
  public List<String> visible() {
    return account.contents().stream().filter(line -> !line.contains("\\Deleted")).toList();
  }

  @Override
  public void close() {
    agent.close();
    outside.close();
    smtp.close();
    imap.close();
  }
}
