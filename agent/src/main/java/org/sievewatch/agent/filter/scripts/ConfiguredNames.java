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
import org.sievewatch.config.Steering;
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
                fault(reference, account)
                    .ifPresent(fault -> faults.putIfAbsent(fault.problem(), fault)));
    return List.copyOf(faults.values());
  }

  private static Optional<Diagnostic> fault(Reference reference, Account account) {
    return switch (reference.kind()) {
      case LIST ->
          named(
              reference,
              account,
              "list",
              "lists",
              Stream.concat(
                      account.lists().keySet().stream(),
                      account.steering().lists().stream().map(Steering.LearnedList::name))
                  .toList());
      case OPTIONAL_LIST -> Optional.empty();
      case SMTP_SERVER ->
          account.smtp().isPresent()
              ? Optional.empty()
              : error(
                  reference,
                  "this sends mail, and account `" + account.name() + "` has no SMTP server",
                  "add `host` under [accounts." + account.name() + ".smtp]");
    };
  }

  private static Optional<Diagnostic> named(
      Reference reference, Account account, String what, String table, Collection<String> known) {
    if (known.stream().anyMatch(reference.name()::equalsIgnoreCase)) {
      return Optional.empty();
    }
    String meant = Spelling.suggest(reference.name(), known);
    return error(
        reference,
        "account `" + account.name() + "` has no " + what + " " + Fault.quote(reference.name()),
        meant.isEmpty() ? "add it under [accounts." + account.name() + "." + table + "]" : meant);
  }

  private static Optional<Diagnostic> error(Reference reference, String problem, String fix) {
    return Optional.of(new Diagnostic(true, reference.place(), problem, fix, "", 0));
  }
}
