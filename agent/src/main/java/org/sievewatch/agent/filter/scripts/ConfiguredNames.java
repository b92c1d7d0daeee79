package org.sievewatch.agent.filter.scripts;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.config.Account;
import org.sievewatch.config.Outlets;
import org.sievewatch.config.Steering;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.compile.Spelling;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Program;

/** Finds what a script names and its account's configuration lacks, before any message meets it. */
public final class ConfiguredNames {
  private ConfiguredNames() {}

  /** One error for each thing that is missing, at the first place that needs it. */
  public static List<Diagnostic> missing(Program program, Account account) {
    return missing(program, account, kind -> true);
  }

  /** The same for some kinds only: a sweep, say, sends nothing whatever its script says. */
  public static List<Diagnostic> missing(
      Program program, Account account, Predicate<Reference.Kind> kinds) {
    Set<String> optional =
        program.references().stream()
            .filter(reference -> reference.kind() == Reference.Kind.OPTIONAL_LIST)
            .map(Reference::name)
            .collect(Collectors.toSet());
    Map<String, Diagnostic> faults = new LinkedHashMap<>();
    program.references().stream()
        .filter(
            reference ->
                kinds.test(reference.kind())
                    && !(reference.kind() == Reference.Kind.LIST
                        && optional.contains(reference.name())))
        .forEach(
            reference ->
                lacks(account, reference.kind(), reference.name())
                    .ifPresent(
                        fault ->
                            faults.putIfAbsent(
                                fault.text(),
                                new Diagnostic(
                                    true, reference.place(), fault.text(), fault.fix(), "", 0))));
    return List.copyOf(faults.values());
  }

  /** What is wrong, if the account's configuration lacks something that this action names. */
  public static Optional<Fault> lacks(Account account, Action action) {
    if (action instanceof Action.FileIntoAccount file) {
      return lacks(account, Reference.Kind.ACCOUNT, file.account());
    } else if (action instanceof Action.Pipe pipe) {
      return lacks(account, Reference.Kind.PROGRAM, pipe.program());
    } else if (action instanceof Action.Save save) {
      return lacks(account, Reference.Kind.DIRECTORY, save.directory());
    }
    return action instanceof Action.Notify notify
        ? notify.webhook().flatMap(name -> lacks(account, Reference.Kind.WEBHOOK, name))
        : Optional.empty();
  }

  /** What is wrong, if the account's configuration lacks this name. */
  public static Optional<Fault> lacks(Account account, Reference.Kind kind, String name) {
    Outlets outlets = account.outlets();
    String table = "[accounts." + account.name();
    return switch (kind) {
      case LIST -> {
        List<String> lists =
            Stream.concat(
                    account.lists().keySet().stream(),
                    account.steering().lists().stream().map(Steering.LearnedList::name))
                .toList();
        yield lists.stream().anyMatch(name::equalsIgnoreCase)
            ? Optional.empty()
            : among(lists, name, account, "has no list", "add it under " + table + ".lists]");
      }
      case OPTIONAL_LIST -> Optional.empty();
      case SMTP_SERVER ->
          account.smtp().isPresent()
              ? Optional.empty()
              : Optional.of(
                  new Fault(
                      "this sends mail, and account `" + account.name() + "` has no SMTP server",
                      "add `host` under " + table + ".smtp]"));
      case ACCOUNT ->
          among(
              outlets.accounts().keySet(),
              name,
              account,
              "may not file into",
              "add it to `files_into` under " + table + "]");
      case PROGRAM, DECIDING_PROGRAM ->
          among(
              outlets.programs().keySet(),
              name,
              account,
              "has no program",
              "add it under " + table + ".programs]");
      case WEBHOOK ->
          among(
              outlets.webhooks().keySet(),
              name,
              account,
              "has no webhook",
              "add it under " + table + ".webhooks]");
      case DIRECTORY ->
          among(
              outlets.directories().keySet(),
              name,
              account,
              "has no directory",
              "add it under " + table + ".directories]");
    };
  }

  private static Optional<Fault> among(
      Collection<String> known, String name, Account account, String problem, String fix) {
    if (known.contains(name)) {
      return Optional.empty();
    }
    String meant = Spelling.suggest(name, known);
    return Optional.of(
        new Fault(
            "account `" + account.name() + "` " + problem + " " + Fault.quote(name),
            meant.isEmpty() ? fix : meant));
  }
}
