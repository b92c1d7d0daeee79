package org.sievewatch.app.importer;

import java.io.StringReader;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads {@code mailFilters.xml}: an Atom feed whose entries are lists of properties. */
final class GmailFilters {
  private static final Map<String, String> UNITS = Map.of("s_sb", "", "s_skb", "K", "s_smb", "M");
  private static final List<String> NAMING =
      List.of("label", "from", "to", "subject", "hasTheWord");

  private record Property(String name, String value) {}

  private GmailFilters() {}

  static List<ImportedRule> read(String xml) {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    // XML allows nothing before its declaration, but pasted text often has blank lines there.
    String text = xml.stripLeading();
    int skipped =
        (int) xml.chars().limit(xml.length() - text.length()).filter(c -> c == '\n').count();
    List<ImportedRule> rules = new ArrayList<>();
    try {
      XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(text));
      List<Property> properties = new ArrayList<>();
      boolean inFeed = false;
      int start = 1;
      while (reader.hasNext()) {
        int event = reader.next();
        int line = reader.getLocation().getLineNumber() + skipped;
        if (event == XMLStreamConstants.DTD) {
          throw new UnreadableFilters(
              line, "it has a DOCTYPE, which Gmail does not write. Remove that.");
        } else if (event == XMLStreamConstants.START_ELEMENT) {
          String element = reader.getLocalName();
          inFeed |= element.equals("feed");
          if (!inFeed) {
            throw new UnreadableFilters(line, "this XML is no export of Gmail's: it lacks <feed>.");
          } else if (element.equals("entry")) {
            properties.clear();
            start = line;
          } else if (element.equals("property")) {
            properties.add(new Property(attribute(reader, "name"), attribute(reader, "value")));
          }
        } else if (event == XMLStreamConstants.END_ELEMENT
            && reader.getLocalName().equals("entry")) {
          rules.add(rule(properties, rules.size() + 1, start));
        }
      }
    } catch (XMLStreamException broken) {
      String why = String.valueOf(broken.getMessage()).replaceFirst("(?s).*Message: ", "");
      int line = broken.getLocation() == null ? 1 : broken.getLocation().getLineNumber();
      throw new UnreadableFilters(
          line + skipped, "broken XML: " + why + " Export the filters again.");
    }
    rules.sort(Comparator.comparingInt(GmailFilters::rank));
    return rules;
  }

  /**
   * Gmail applies every filter that matches, in no order. Sieve files with the flags set so far,
   * and cannot take a filing back, so Delete comes before the labels and stops. It stops no
   * forwarding.
   */
  private static int rank(ImportedRule rule) {
    boolean deletes = rule.has(ImportedRule.Phase.DELETE);
    boolean flags = rule.has(ImportedRule.Phase.FLAG);
    boolean files = rule.has(ImportedRule.Phase.COPY) || rule.has(ImportedRule.Phase.MOVE);
    if (rule.has(ImportedRule.Phase.SEND)) {
      return deletes ? 2 : 1;
    }
    return deletes ? 3 : !flags ? 5 : files ? 4 : 0;
  }

  private static String attribute(XMLStreamReader reader, String name) {
    return Objects.requireNonNullElse(reader.getAttributeValue(null, name), "").strip();
  }

  private static ImportedRule rule(List<Property> properties, int number, int line) {
    Map<String, String> values = new HashMap<>();
    properties.forEach(property -> values.put(property.name(), property.value()));
    String about =
        NAMING.stream()
            .map(name -> values.getOrDefault(name, ""))
            .filter(value -> !value.isEmpty())
            .map(value -> ": " + value.replaceFirst("(?s)^(.{60}).+", "$1..."))
            .findFirst()
            .orElse("");
    ImportedRule rule = new ImportedRule("Filter " + number + about, line);
    boolean archives = "true".equalsIgnoreCase(values.get("shouldArchive"));
    List<RuleCondition> conditions = new ArrayList<>();
    for (Property property : properties) {
      if (!property.value().isEmpty() && !act(rule, property, archives)) {
        conditions.add(condition(property, values));
      }
    }
    if ("true".equalsIgnoreCase(values.get("shouldTrash"))) {
      rule.deleteInsteadOfFiling();
    } else if (archives && !rule.has(ImportedRule.Phase.MOVE)) {
      rule.moveTo("Archive");
    }
    RuleCondition all = RuleCondition.all(conditions);
    if (!all.equals(RuleCondition.always())) {
      rule.when(all);
    }
    return rule;
  }

  /** Returns whether the property is an action. */
  private static boolean act(ImportedRule rule, Property property, boolean archives) {
    String name = property.name();
    if (name.startsWith("should") && !property.value().equalsIgnoreCase("true")) {
      return true;
    }
    switch (name) {
      case "label" -> {
        if (archives) {
          rule.moveTo(property.value());
        } else {
          rule.copyTo(property.value());
        }
      }
      case "shouldArchive", "shouldTrash" -> {}
      case "shouldMarkAsRead" -> rule.flag("\\Seen", true);
      case "shouldStar" -> rule.flag("\\Flagged", true);

      case "forwardTo" -> rule.forwardTo(property.value());
      case "shouldNeverSpam" -> rule.leaveOut("\"Never send it to Spam\"");
      case "shouldAlwaysMarkAsImportant" -> rule.leaveOut("\"Always mark it as important\"");
      case "shouldNeverMarkAsImportant" -> rule.leaveOut("\"Never mark it as important\"");
      case "smartLabelToApply" -> rule.leaveOut("\"Categorize as\"");
      case "cannedResponse" -> rule.leaveOut("\"Send template\"");
      default -> {
        if (!name.startsWith("should")) {
          return false;
        }
        rule.leaveOut(name);
      }
    }
    return true;
  }

  private static RuleCondition condition(Property property, Map<String, String> values) {
    String value = property.value();
    RuleCondition unknown = new RuleCondition.Unknown(property.name() + "=" + value);
    return switch (property.name()) {
      case "from", "to", "subject" -> GmailSearch.parse(property.name(), value);
      case "hasTheWord" -> GmailSearch.parse("", value);
      case "doesNotHaveTheWord" -> GmailSearch.parseExcluded(value);
      case "hasAttachment" ->
          value.equalsIgnoreCase("true")
              ? SieveConditions.ANY_FILE
              : value.equalsIgnoreCase("false") ? RuleCondition.always() : unknown;
      case "size" -> {
        String unit = UNITS.get(values.getOrDefault("sizeUnit", ""));
        String operator = values.getOrDefault("sizeOperator", "");
        yield unit != null && value.matches("\\d{1,9}") && operator.matches("s_s[ls]")
            ? SieveConditions.size(operator.equals("s_sl"), value + unit)
            : unknown;
      }
      // Gmail writes the first two into every filter, with or without a size.
      case "sizeOperator", "sizeUnit", "excludeChats" -> RuleCondition.always();
      default -> unknown;
    };
  }
}
