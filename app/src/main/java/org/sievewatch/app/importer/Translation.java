package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;

/**
 * A file of filters, as Sieve. No rule takes more mail than it took before: one that cannot be
 * translated whole is commented out, and if it kept mail from the rules after it, a guard still
 * does.
 */
public record Translation(String script, List<Result> rules, Origin origin) {
  private static final Pattern THUNDERBIRDS_LINE =
      Pattern.compile("(?m)^\\h*+(version|name)\\h*+=");
  private static final Pattern SIEVES_LINE =
      Pattern.compile(
          "(?im)^\\h*+(require\\s*+[\\[\"]|if\\s++(not|allof|anyof|header|address|envelope|exists|size|body|true|false)\\b"
              + "|(keep|discard|stop)\\h*+;|(fileinto|redirect|vacation|reject)\\s++[\":])");

  /** What wrote the file. */
  public enum Origin {
    GMAIL,
    THUNDERBIRD,
    SIEVE,
    PROTON,
    FASTMAIL;

    /** Whether the file was a script already. Its results are then its changes, not its rules. */
    public boolean isScript() {
      return this != GMAIL && this != THUNDERBIRD;
    }
  }

  /** What became of a rule. */
  public enum Status {
    TRANSLATED,
    /** Commented out, since it did not run on new mail before either. */
    DISABLED,
    /** Commented out. */
    UNTRANSLATED,
    /** Translated, but behind a guard that stops all mail; in a script, the cause of that guard. */
    HELD
  }

  /** One rule; {@code line} is in the imported file. */
  public record Result(String name, int line, Status status, List<String> notes) {}

  /** Tells the format from the text. Throws {@link Failure} if it is unknown, or is broken. */
  public static Translation of(String file, String text) {
    try {
      if (text.stripLeading().startsWith("<")) {
        return of(file, Origin.GMAIL, "Gmail", GmailFilters.read(text));
      }
      if (isScript(file, text)) {
        return ForeignScript.adapt(new ScriptEditor(text));
      }
      if (THUNDERBIRDS_LINE.matcher(text).find()) {
        return of(file, Origin.THUNDERBIRD, "Thunderbird", ThunderbirdFilters.read(text));
      }
    } catch (UnreadableFilters wrong) {
      throw Failure.misconfigured(file + ":" + wrong.line() + ": " + wrong.getMessage());
    }
    throw Failure.misconfigured(
        file
            + (text.isBlank() ? " is empty" : " holds no filters that can be imported")
            + ". Give a Sieve script, Gmail's mailFilters.xml (Settings, Filters, Export) or Thunderbird's"
            + " msgFilterRules.dat (in the profile, under ImapMail).");
  }

  private static boolean isScript(String file, String text) {
    return SIEVES_LINE.matcher(text).find()
        || (!text.isBlank()
            && file.matches("(?i).*\\.(sieve|siv|sv)")
            && !THUNDERBIRDS_LINE.matcher(text).find());
  }

  private static Translation of(
      String file, Origin origin, String program, List<ImportedRule> rules) {
    Set<String> requires = new TreeSet<>();
    StringBuilder body = new StringBuilder();
    List<Result> results = new ArrayList<>();
    boolean held = false;
    for (ImportedRule rule : rules) {
      String sieve =
          SieveText.rule(
              rule.condition(), rule.commands().stream().map(ImportedRule.Command::text).toList());
      Optional<String> obstacle = rule.idle().or(() -> obstacle(rule, sieve));
      List<String> notes = new ArrayList<>();
      obstacle.ifPresent(why -> notes.add("commented out: " + why));
      notes.addAll(rule.notes());
      Status status =
          rule.idle().isPresent()
              ? Status.DISABLED
              : obstacle.isPresent() ? Status.UNTRANSLATED : held ? Status.HELD : Status.TRANSLATED;
      requires.addAll(requires(rule));

      body.append('\n').append(SieveText.comment(SieveText.oneLine(rule.name())));
      notes.forEach(note -> body.append(SieveText.comment("(" + SieveText.oneLine(note) + ")")));
      body.append(obstacle.isPresent() ? SieveText.comment(sieve) : sieve);
      List<ImportedRule> later = rules.subList(results.size() + 1, rules.size());
      if (status == Status.UNTRANSLATED
          && rule.has(ImportedRule.Phase.STOP)
          && later.stream().anyMatch(next -> next.idle().isEmpty())) {
        RuleCondition guard = guard(rule);
        held |= guard.equals(RuleCondition.always());
        notes.add(
            (guard.equals(RuleCondition.always()) ? "no mail" : "no mail that it may have taken")
                + " reaches the rules after it, until you finish it and delete the guard below it");
        body.append("# Guard: the rule above kept its mail from the rules below. Once you have\n")
            .append("# finished it, or can do without it, delete this.\n")
            .append(SieveText.rule(guard, List.of("stop")));
      }
      results.add(new Result(SieveText.oneLine(rule.name()), rule.line(), status, notes));
    }
    String script = "# Imported from " + program + ".\n" + SieveText.require(requires) + body;
    Optional<String> fault = fault(script);
    if (fault.isPresent()) {
      throw Failure.misconfigured(
          file + " does not fit into one script: " + fault.get() + ". Import it in parts.");
    }
    return new Translation(script, List.copyOf(results), origin);
  }

  private static RuleCondition guard(ImportedRule rule) {
    RuleCondition bound = rule.condition().bound(true);
    String sieve = SieveText.require(requires(rule)) + SieveText.rule(bound, List.of("stop"));
    return fault(sieve).isEmpty() ? bound : RuleCondition.always();
  }

  private static Optional<String> obstacle(ImportedRule rule, String sieve) {
    List<String> unknown =
        rule.condition()
            .leaves()
            .filter(RuleCondition.Unknown.class::isInstance)
            .map(part -> "<" + ((RuleCondition.Unknown) part).source() + ">")
            .toList();
    if (!unknown.isEmpty()) {
      return Optional.of("cannot translate " + String.join(" or ", unknown));
    }
    if (rule.fault().isPresent()) {
      return rule.fault();
    }
    if (rule.commands().isEmpty()) {
      return Optional.of("it has no action that Sieve can take");
    }
    return fault(SieveText.require(requires(rule)) + sieve);
  }

  private static Set<String> requires(ImportedRule rule) {
    Set<String> requires = new TreeSet<>();
    rule.commands().forEach(command -> requires.addAll(command.requires()));
    rule.condition()
        .leaves()
        .filter(RuleCondition.Test.class::isInstance)
        .forEach(test -> requires.addAll(((RuleCondition.Test) test).requires()));
    return requires;
  }

  /** The compiler is the judge of folder names, addresses, flags and sizes. */
  private static Optional<String> fault(String script) {
    // Printing would replace these, and the rule would no longer be the one that was checked.
    if (script.chars().anyMatch(c -> Character.isISOControl(c) && c != '\n' && c != '\t')) {
      return Optional.of("it holds a control character");
    }
    return Language.compile("imported", script.getBytes(UTF_8), null, null).diagnostics().stream()
        .filter(Diagnostic::isError)
        .map(Diagnostic::problem)
        .findFirst();
  }
}
