package org.sievewatch.app.importer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One filter, as its reader gathers it. */
final class ImportedRule {
  /** In the order in which they are written: a flag must be set before the message is filed. */
  enum Phase {
    FLAG,
    SEND,
    COPY,
    MOVE,
    /** With a stop that needs no guard, since later rules only keep what it would have deleted. */
    DELETE,
    STOP
  }

  /** One Sieve command, without its semicolon. */
  record Command(Phase phase, String text, Set<String> requires) {}

  private final String name;
  private final int line;
  private final List<Command> commands = new ArrayList<>();
  private final List<String> notes = new ArrayList<>();
  private RuleCondition condition = new RuleCondition.Unknown("no condition");
  private @Nullable String idle;
  private @Nullable String fault;

  /** {@code line} is where it starts in the imported file. */
  ImportedRule(String name, int line) {
    this.name = name;
    this.line = line;
  }

  String name() {
    return name;
  }

  int line() {
    return line;
  }

  RuleCondition condition() {
    return condition;
  }

  List<Command> commands() {
    return commands.stream().distinct().sorted(Comparator.comparing(Command::phase)).toList();
  }

  List<String> notes() {
    return List.copyOf(notes);
  }

  /** Why it did not run on new mail where it comes from, if it did not. */
  Optional<String> idle() {
    return Optional.ofNullable(idle);
  }

  /** Why it must not run without an action that is lost: a delete, say, without its copy. */
  Optional<String> fault() {
    return Optional.ofNullable(fault);
  }

  void fault(String why) {
    fault = why;
  }

  boolean has(Phase phase) {
    return commands.stream().anyMatch(command -> command.phase() == phase);
  }

  void when(RuleCondition holds) {
    condition = holds;
  }

  void idleBecause(String why) {
    idle = why;
  }

  void note(String text) {
    notes.add(text);
  }

  void leaveOut(String action) {
    note("left out the action " + action + ", which Sieve lacks");
  }

  void flag(String flag, boolean set) {
    String command = set ? "addflag " : "removeflag ";
    commands.add(new Command(Phase.FLAG, command + SieveText.quote(flag), Set.of("imap4flags")));
  }

  void copyTo(String folder) {
    String text = "fileinto :copy " + SieveText.quote(folder);
    commands.add(new Command(Phase.COPY, text, Set.of("fileinto", "copy")));
  }

  void moveTo(String folder) {
    commands.add(
        new Command(Phase.MOVE, "fileinto " + SieveText.quote(folder), Set.of("fileinto")));
  }

  void discard() {
    commands.add(new Command(Phase.MOVE, "discard", Set.of()));
  }

  /** Gmail's Trash takes a message's labels away, those of other filters too. */
  void deleteInsteadOfFiling() {
    if (commands.removeIf(
        command -> command.phase() == Phase.COPY || command.phase() == Phase.MOVE)) {
      note("left out its label, since Gmail shows deleted mail under none");
    }
    commands.add(new Command(Phase.DELETE, "discard", Set.of()));
    commands.add(new Command(Phase.DELETE, "stop", Set.of()));
  }

  void forwardTo(String address) {
    commands.add(
        new Command(Phase.SEND, "redirect :copy " + SieveText.quote(address), Set.of("copy")));
  }

  void stop() {
    commands.add(new Command(Phase.STOP, "stop", Set.of()));
  }
}
