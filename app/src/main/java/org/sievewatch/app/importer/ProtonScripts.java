package org.sievewatch.app.importer;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/** Keeps the meaning of a script written for Proton, where Proton leaves the standard. */
final class ProtonScripts {
  /** Proton and Postmark put the other X-Pm fields on mail that they send to any server. */
  static final String OWN_FIELD = "x-pm-(?!message-|tag|rcpt|mta-|metadata-)";

  private static final Pattern SIGNS =
      Pattern.compile(
          "(?i)\"vnd\\.proton\\.|@type (and|or)\\s+\\* @comparator|\":incomingdefaults:|\":addrbook:(myself|organization|personal)|\"x-attached\"|\""
              + OWN_FIELD);
  private static final String THRESHOLD = "vnd.proton.spam-threshold";
  private static final Map<String, String> SYSTEM_FOLDERS =
      Map.of("spam", "\\Junk", "trash", "\\Trash", "archive", "\\Archive");
  private static final Map<String, String> LISTS =
      Map.of(
          ":addrbook:personal", "personal",
          ":addrbook:myself", "myself",
          ":addrbook:organization", "organization",
          ":incomingdefaults:inbox", "allowed",
          ":incomingdefaults:spam", "blocked");

  private final ScriptEditor script;

  private ProtonScripts(ScriptEditor script) {
    this.script = script;
  }

  static boolean recognises(String text) {
    return SIGNS.matcher(text).find();
  }

  static void adapt(ScriptEditor script) {
    ProtonScripts proton = new ProtonScripts(script);
    ScriptTree.blocks(script.tree()).forEach(proton::keeps);
    ScriptTree.all(script.tree()).forEach(proton::node);
    script.apply();
    EarlyFlags.move(script);
  }

  /** Proton's {@code keep} only takes back a {@code discard}. Here it would add a copy. */
  private void keeps(List<Node> block) {
    boolean files = block.stream().anyMatch(node -> node.name().equals("fileinto"));
    for (Node node : block) {
      if (node.name().equals("keep") && node.arguments().isEmpty()) {
        List<Node> before = ScriptTree.before(script.tree(), node);
        boolean takesBack = !files && ScriptTree.goesOnAfter(before, "discard");
        boolean harmless =
            ScriptTree.stops(block)
                && !ScriptTree.holds(block, "fileinto", "discard")
                && !ScriptTree.goesOnAfter(before, "fileinto");
        if (!takesBack && !harmless) {
          script.remove(node);
          script.note(node, "removed, since Proton's keep leaves no copy in the inbox");
        }
      }
    }
  }

  private void node(Node node) {
    switch (node.name()) {
      case "allof" -> spamGuard(node);
      case "fileinto" -> ScriptTree.fromEnd(node, 1).forEach(name -> folder(node, name));
      case "exists", "header" -> attachments(node);
      default -> {}
    }
    if (ScriptTree.hasTag(node, ":list")) {
      ScriptTree.fromEnd(node, 1).forEach(name -> list(node, name));
    }
  }

  /** Here 10 is the score of all mail at or above the scanner's own threshold. */
  private void spamGuard(Node all) {
    List<Node> tests = all.tests();
    if (tests.size() == 2
        && tests.get(0).name().equals("environment")
        && ScriptTree.strings(tests.get(0))
            .map(ScriptTree::text)
            .toList()
            .equals(List.of(THRESHOLD, "*"))
        && tests.get(1).name().equals("spamtest")
        && !ScriptTree.hasTag(tests.get(1), ":percent")) {
      script.replace(all, script.text(tests.get(1)).replace("${1}", "10"));
      script.note(all, "now asks whether your provider's scanner calls the message spam");
    }
  }

  private void folder(Node fileinto, Argument.Quoted written) {
    String name = ScriptTree.text(written);
    String use = SYSTEM_FOLDERS.get(name.toLowerCase(Locale.ROOT));
    if (use != null && !ScriptTree.hasTag(fileinto, ":specialuse")) {
      script.replace(written, ":specialuse " + SieveText.quote(use) + " " + script.text(written));
      script.note(fileinto, "now finds this system folder under any name");
    } else if (name.contains("\\/")) {
      script.replace(written, SieveText.quote(name.replace("\\/", "-")));
      script.note(
          fileinto, "has - for the slash within the name, since a slash begins a subfolder here");
    }
  }

  /** Proton writes each attachment's name into a field X-Attached. */
  private void attachments(Node test) {
    boolean exists = test.name().equals("exists");
    List<Argument.Quoted> fields = ScriptTree.fromEnd(test, exists ? 1 : 2);
    if (fields.size() != 1 || !ScriptTree.text(fields.get(0)).equalsIgnoreCase("X-Attached")) {
      return;
    }
    if (exists) {
      script.replace(test, SieveText.test(SieveConditions.ANY_FILE, script.indent(test) + "   "));
    } else {
      script.replace(
          test.at().offset(), test.at().offset() + "header".length(), SieveConditions.FILE_NAMES);
      script.replace(
          test.arguments().get(test.arguments().size() - 2),
          SieveText.list(SieveConditions.FILE_FIELDS));
    }
    script.note(
        test, "now looks at the attachments themselves, since only Proton writes X-Attached");
  }

  private void list(Node test, Argument.Quoted written) {
    String uri = ScriptTree.text(written);
    String name = LISTS.get(uri.toLowerCase(Locale.ROOT));
    if (name == null
        && uri.regionMatches(true, 0, ":addrbook:personal?", 0, ":addrbook:personal?".length())) {
      name =
          uri.substring(uri.indexOf('?') + 1)
              .replaceFirst("^label=", "")
              .replaceAll("[^\\p{L}\\p{N}_-]+", "-");
    }
    if (name != null && !uri.contains("${")) {
      script.replace(written, SieveText.quote(":addrbook:" + name));
      script.note(
          test,
          "needs a list \""
              + name
              + "\" under `lists` in the configuration; until then, mail that gets here stays where it is");
    }
  }
}
