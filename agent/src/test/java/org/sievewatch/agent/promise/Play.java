package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.MailAccount;
import org.sievewatch.agent.testing.imap.Owner;
import org.sievewatch.agent.testing.imap.Quirk;
import org.sievewatch.agent.testing.imap.SmtpSink;
import org.sievewatch.config.Durations;

/** Acts a scenario out on one account, and says what has become of the mail. */
final class Play {
  /** Carries out one of the agent's commands, perhaps with an interruption and its repair. */
  interface Runner {
    TestAgent.Result run(Supplier<TestAgent.Result> command);
  }

  /** Besides the mail, {@code mail} names each folder that the agent made and left unsubscribed. */
  record Ending(List<String> mail, List<String> recipients) {}

  private static final Pattern ADDED_FIELDS =
      Pattern.compile("X-(Edit: 1|Same: 1|UID: .*|Pm-Gluon-Id: .*)\r\n");

  private final Scenario scenario;
  private final TestAgent agent;
  private final Owner owner;
  private final SmtpSink smtp;
  private final List<Mail> delivered = new ArrayList<>();
  private final Set<String> ownFolders = new HashSet<>();
  private Duration age = Duration.ZERO;
  private TestAgent.Result last;
  private Outside outside;

  Play(Scenario scenario, TestAgent agent, Owner owner, SmtpSink smtp) {
    this.scenario = scenario;
    this.agent = agent;
    this.owner = owner;
    this.smtp = smtp;
    ownFolders.addAll(owner.folders());
    agent.script(scenario.text("script"));
    agent.configure(scenario.text("setting"), scenario.text("smtp"));
  }

  /** Lets the ending show what has left the mailbox too. */
  void watch(Outside beyond) {
    outside = beyond;
  }

  static String describe(String folder, List<String> nameAndFlags) {
    Stream<String> flags = nameAndFlags.stream().skip(1).sorted().map(flag -> " " + flag);
    return folder + ": " + nameAndFlags.get(0) + flags.collect(Collectors.joining());
  }

  /** Returns what the last command said. */
  TestAgent.Result act(Runner runner) {
    boolean started = scenario.text("setting").contains("first_run");
    for (Scenario.Line line : scenario.lines()) {
      if (!started && List.of("new", "do").contains(line.key())) {
        started = true;
        agent.start();
      }
      String[] words = line.value().split(" ");
      switch (line.key()) {
        case "folder" -> owner.create(own(words[0]), Arrays.copyOfRange(words, 1, words.length));
        case "old", "new" -> deliver(line.value());
        case "age" ->
            age = line.value().equals("0d") ? Duration.ZERO : Durations.parse(line.value());
        case "do" -> step(words, runner);
        default -> {}
      }
    }
    return last;
  }

  Ending ending() {
    List<String> lines = mail(owner, "");
    List<String> recipients = new ArrayList<>();
    smtp.sent().forEach(sent -> recipients.addAll(sent.recipients()));
    if (outside != null) {
      outside.far().ifPresent(far -> lines.addAll(mail(far.account(), "far/")));
      lines.addAll(outside.files());
      recipients.addAll(outside.recipients());
    }
    Collections.sort(lines);
    Collections.sort(recipients);
    return new Ending(lines, recipients);
  }

  private List<String> mail(Owner holder, String prefix) {
    List<String> lines = new ArrayList<>();
    for (String folder : holder.folders()) {
      List<Mail> held = holder.mail(folder);
      for (Mail mail : held) {
        lines.add(
            describe(
                prefix + folder,
                Stream.concat(Stream.of(name(mail)), mail.flags().stream()).toList()));
      }
      if (!held.isEmpty() && !ownFolders.contains(folder) && !holder.subscribed(folder)) {
        lines.add(folder + " is not subscribed");
      }
    }
    return lines;
  }

  /** Gives the last command again, and {@code run} if that was another: nothing may change. */
  void repeat() {
    Ending before = ending();
    List<String> steps = scenario.values("do");
    String command = steps.get(steps.size() - 1);
    step(command.split(" "), Supplier::get);
    TestAgent.Result run = command.equals("run") ? last : agent.run();
    assertThat(ending()).as("after running it again").isEqualTo(before);
    assertThat(run.exit()).as("the exit code once all is settled: %s", run).isZero();
  }

  private void step(String[] words, Runner runner) {
    // Each step has its minute, however long a recovery has waited.
    agent.pass(Duration.ofSeconds(60 - agent.now().getEpochSecond() % 60));
    switch (words[0]) {
      case "run" -> last = runner.run(agent::run);
      case "apply" -> last = runner.run(() -> agent.apply(words[1]));
      case "sweep" -> last = runner.run(() -> agent.sweep(words[1], Duration.ofDays(30)));
      case "pipe" -> last = runner.run(() -> agent.applyWithPipes(words[1]));
      case "far" -> last = agent.runOther();
      case "undo" -> last = runner.run(agent::undoLastStep);
      case "retry" -> last = runner.run(agent::retry);
      case "edit" -> agent.script(scenario.text("edited"));
      case "wait" -> agent.pass(Durations.parse(words[1]));
      case "drag" -> owner.drag(words[1], words[2], own(words[3]));
      case "copy" -> owner.copy(words[1], words[2], own(words[3]));
      case "delete" -> owner.delete(words[1], words[2]);
      case "flag" -> ((MailAccount) owner).flag(words[1], words[2], words[3]);
      case "renumber" -> ((MailAccount) owner).renumber(words[1]);
      case "lower" -> ((MailAccount) owner).lowerUidNext(words[1]);
      case "skip" -> ((MailAccount) owner).skipUids(words[1], 100);
      default -> throw new IllegalArgumentException("no such step: " + words[0]);
    }
  }

  /** Remembers that the user made this folder, and need not have subscribed to it. */
  private String own(String folder) {
    ownFolders.add(folder);
    return folder;
  }

  private void deliver(String line) {
    String[] fields = line.split(" \\| ");
    String[] place = fields[0].split(": ", 2);
    for (String message : place[1].split(", ")) {
      String[] words = message.split(" ");
      String[] name = (words[0] + "#1").split("#");
      String octets =
          Mail.text(name[0], Arrays.copyOfRange(fields, 1, fields.length)) + "#" + name[1] + "\r\n";
      Instant received = agent.now().minus(age);
      delivered.add(
          owner.deliver(
              own(place[0]), octets, received, Arrays.copyOfRange(words, 1, words.length)));
    }
  }

  /** Tells a message by its content, so that a wrong lookalike or a damaged copy shows. */
  private String name(Mail mail) {
    if (delivered.stream().noneMatch(original -> original.subject().equals(mail.subject()))) {
      return mail.subject();
    }
    boolean intact =
        delivered.stream()
            .anyMatch(
                original ->
                    unedited(original).equals(unedited(mail))
                        && (original.received().equals(mail.received())
                            || scenario.quirks().contains(Quirk.REDATES_APPEND)));
    String variant = mail.octets().substring(mail.octets().lastIndexOf('#')).strip();
    String stars = "*".repeat(mail.octets().split("X-Edit: 1\r\n").length - 1);
    return mail.subject()
        + (variant.equals("#1") ? "" : variant)
        + stars
        + (intact ? "" : "(damaged)");
  }

  private static String unedited(Mail mail) {
    String octets = mail.octets();
    return octets.contains("X-") ? ADDED_FIELDS.matcher(octets).replaceAll("") : octets;
  }
}
