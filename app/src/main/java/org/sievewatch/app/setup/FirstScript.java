package org.sievewatch.app.setup;

import java.util.List;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.service.suggest.SuggestService;
import org.sievewatch.agent.service.suggest.Suggestion;
import org.sievewatch.config.Account;

/** A first script: it files nothing, and holds the suggested rules as comments. */
final class FirstScript {
  private static final String OPENING =
      """
      # Your mail rules, in Sieve (RFC 5228). Mail that no rule files stays in the inbox.
      # To switch a rule on, remove the # from its lines. `sievewatch preview` then shows
      # what it would do to your mail, and changes nothing.
      require ["fileinto"];
      """;
  private static final String EXAMPLE =
      """

      ## An example
      # if header :contains "Subject" "invoice" {
      #   fileinto "Invoices";
      #   stop;
      # }
      """;

  private final List<Suggestion.SuggestedRule> rules;

  private FirstScript(List<Suggestion.SuggestedRule> rules) {
    this.rules = rules;
  }

  static FirstScript from(MailReader session, Account account) {
    return new FirstScript(SuggestService.forFirstScript(session, account));
  }

  int proposals() {
    return rules.size();
  }

  String text() {
    StringBuilder text = new StringBuilder(OPENING);
    for (Suggestion.SuggestedRule rule : rules) {
      text.append('\n');
      rule.sieve()
          .lines()
          .forEach(
              line -> text.append(line.startsWith("#") ? "#" : "# ").append(line).append('\n'));
    }
    return rules.isEmpty() ? text + EXAMPLE : text.toString();
  }
}
