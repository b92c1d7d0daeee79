package org.sievewatch.agent.service.suggest;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Puts learned rules into their sections, without those that another rule makes needless. */
final class RuleOrder {
  private RuleOrder() {}

  static List<LearnedRule> of(List<LearnedRule> learned) {
    Map<String, String> folderOfDomain = new HashMap<>();
    for (LearnedRule rule : learned) {
      if (rule.traits().get(0).kind() == Trait.Kind.DOMAIN) {
        folderOfDomain.put(rule.traits().get(0).value(), rule.habit().folder());
      }
    }
    Set<String> domainsWithPeople = new HashSet<>();
    List<LearnedRule> rules = new ArrayList<>();
    for (LearnedRule rule : learned) {
      Trait first = rule.traits().get(0);
      if (first.kind() == Trait.Kind.SENDER) {
        String domain = first.value().substring(first.value().indexOf('@') + 1);
        if (rule.habit().folder().equals(folderOfDomain.get(domain))) {
          continue;
        }
        if (rule.section() == LearnedRule.Section.PEOPLE) {
          domainsWithPeople.add(domain);
        }
      }
      // A domain's rule must stay below the rules for its exceptions.
      boolean below =
          first.kind() == Trait.Kind.DOMAIN && domainsWithPeople.contains(first.value());
      rules.add(
          below ? new LearnedRule(LearnedRule.Section.PEOPLE, rule.traits(), rule.habit()) : rule);
    }
    rules.sort(Comparator.comparing(LearnedRule::section));
    return rules;
  }
}
