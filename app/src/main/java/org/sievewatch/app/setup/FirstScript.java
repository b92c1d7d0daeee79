package org.sievewatch.app.setup;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Message;

/**
 * A first script: it files nothing, and holds rules for the busiest lists and senders as comments.
 */
final class FirstScript {
  private static final int MESSAGES = 500;
  private static final int RULES_OF_A_KIND = 5;
  private static final int BUSY = 3;

  // Senders write these fields. Only plain names get into the script, so nothing needs quoting.
  private static final Pattern LIST_ID =
      Pattern.compile("(?:^|(?=<))(<?[A-Za-z0-9][\\w.+=-]{0,254}>?)\\s*$");
  private static final Pattern ADDRESS =
      Pattern.compile("[\\w.+=-]{1,64}@[A-Za-z0-9][A-Za-z0-9.-]{0,254}");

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

  private final Map<String, Integer> lists = new TreeMap<>();
  private final Map<String, Integer> senders = new TreeMap<>();
  private int seen;

  /** Counts the newest headers of the selected folder. */
  static FirstScript from(MailReader session, String ownAddress) {
    List<Long> uids = session.search(1, MailReader.LAST, MailReader.Criteria.ALL).get();
    FirstScript script = new FirstScript();
    if (!uids.isEmpty()) {
      List<Long> newest = uids.subList(Math.max(0, uids.size() - MESSAGES), uids.size());
      for (FetchedMessage message : session.fetch(newest, Set.of("from", "list-id")).get()) {
        script.count(Message.of(message.header()), ownAddress);
      }
    }
    return script;
  }

  void count(Message message, String ownAddress) {
    seen++;
    Optional<String> list = message.text("List-Id");
    if (list.isPresent()) {
      Matcher id = LIST_ID.matcher(list.get());
      if (id.find()) {
        lists.merge(id.group(1).toLowerCase(Locale.ROOT), 1, Integer::sum);
      }
      return;
    }
    message
        .firstRaw("From")
        .flatMap(from -> Address.parseList(from).stream().findFirst())
        .map(from -> from.all().toString().toLowerCase(Locale.ROOT))
        .filter(from -> ADDRESS.matcher(from).matches() && !from.equalsIgnoreCase(ownAddress))
        .ifPresent(from -> senders.merge(from, 1, Integer::sum));
  }

  int proposals() {
    return busiest(lists).size() + busiest(senders).size();
  }

  String text() {
    StringBuilder text = new StringBuilder(OPENING);
    Set<String> folders = new HashSet<>();
    for (String id : busiest(lists)) {
      String name = id.replaceAll("[<>]", "");
      String folder = folder("Lists/", name.split("\\.", 2)[0], name, folders);
      text.append(
          rule(
              "The list " + name,
              lists.get(id),
              "header :contains \"List-Id\" \"" + id + "\"",
              folder));
    }
    for (String from : busiest(senders)) {
      String folder =
          folder(
              "Senders/",
              from.substring(from.indexOf('@') + 1).replaceFirst("\\.\\w+$", ""),
              from,
              folders);
      text.append(
          rule("From " + from, senders.get(from), "address :is \"From\" \"" + from + "\"", folder));
    }
    return proposals() == 0 ? text + EXAMPLE : text.toString();
  }

  private String rule(String title, @Nullable Integer count, String test, String folder) {
    return "\n## "
        + title
        + ": "
        + count
        + " of your last "
        + seen
        + " messages\n"
        + "# if "
        + test
        + " {\n#   fileinto \""
        + folder
        + "\";\n#   stop;\n# }\n";
  }

  // A dot is the hierarchy separator of many servers.
  private static String folder(String parent, String brief, String whole, Set<String> taken) {
    String name = parent + brief.replaceAll("\\W+", "-");
    return taken.add(name) ? name : parent + whole.replaceAll("\\W+", "-");
  }

  private static List<String> busiest(Map<String, Integer> counts) {
    return counts.entrySet().stream()
        .filter(entry -> entry.getValue() >= BUSY)
        .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
        .limit(RULES_OF_A_KIND)
        .map(Map.Entry::getKey)
        .toList();
  }
}
