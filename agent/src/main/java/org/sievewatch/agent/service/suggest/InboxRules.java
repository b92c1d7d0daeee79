package org.sievewatch.agent.service.suggest;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.sievewatch.config.Account;

/** Proposes folders for the busiest lists and senders whose mail has never been filed. */
final class InboxRules {
  private static final int MESSAGES = 500;
  private static final int RULES_OF_A_KIND = 5;
  private static final int BUSY = 3;

  private InboxRules() {}

  /** {@code samples} are oldest first; {@code folders} are the owner's, as a script names them. */
  static List<Suggestion.SuggestedRule> propose(
      FiledMail mail, List<FiledMail.Sample> samples, List<String> folders, Account account) {
    BitSet filed = new BitSet();
    List<FiledMail.Sample> unfiled = new ArrayList<>();
    for (FiledMail.Sample sample : samples) {
      if (sample.folder.equals(FiledMail.UNFILED)) {
        unfiled.add(sample);
      } else {
        Arrays.stream(sample.traits).forEach(filed::set);
      }
    }
    List<FiledMail.Sample> newest =
        unfiled.subList(Math.max(0, unfiled.size() - MESSAGES), unfiled.size());
    Map<Trait, Integer> counts = new LinkedHashMap<>();
    for (FiledMail.Sample sample : newest) {
      // A message's list comes before its sender, so a post never counts for whoever wrote it.
      Arrays.stream(sample.traits)
          .limit(1)
          .filter(number -> !filed.get(number))
          .mapToObj(mail::trait)
          .filter(trait -> !trait.value().equalsIgnoreCase(account.address()))
          .forEach(trait -> counts.merge(trait, 1, Integer::sum));
    }
    List<Suggestion.SuggestedRule> rules = new ArrayList<>();
    Set<String> used = new HashSet<>();
    for (Predicate<Trait> kind :
        List.<Predicate<Trait>>of(Trait::isList, trait -> trait.kind() == Trait.Kind.SENDER)) {
      counts.entrySet().stream()
          .filter(count -> kind.test(count.getKey()) && count.getValue() >= BUSY)
          .sorted(Map.Entry.<Trait, Integer>comparingByValue().reversed())
          .limit(RULES_OF_A_KIND)
          .forEach(
              count ->
                  rules.add(
                      rule(
                          count.getKey(),
                          folder(count.getKey(), folders, used),
                          count.getValue()
                              + " of the last "
                              + newest.size()
                              + " that you have not filed")));
    }
    return rules;
  }

  private static Suggestion.SuggestedRule rule(Trait trait, String folder, String evidence) {
    LearnedRule.Section section =
        trait.isList() ? LearnedRule.Section.LISTS : LearnedRule.Section.PEOPLE;
    return SuggestedScript.rule(
        new LearnedRule(section, List.of(trait), new Habit(folder, 0, 0, 0, 0)), evidence);
  }

  /** The owner's folder of that name, wherever it is; else a new one, with no dot in its name. */
  private static String folder(Trait trait, List<String> folders, Set<String> used) {
    String whole = trait.isList() ? trait.listName() : trait.value();
    String brief =
        (trait.isList() ? whole.split("[.@]", 2)[0] : whole.replaceAll("^.*@|\\.\\w+$", ""))
            .replaceAll("\\W+", "-");
    String parent = trait.isList() ? "Lists/" : "Senders/";
    if (!used.add(parent + brief)) {
      return parent + whole.replaceAll("\\W+", "-");
    }
    return folders.stream()
        .filter(folder -> folder.substring(folder.lastIndexOf('/') + 1).equalsIgnoreCase(brief))
        .findFirst()
        .orElse(parent + brief);
  }
}
