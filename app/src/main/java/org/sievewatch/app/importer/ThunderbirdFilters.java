package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sievewatch.engine.message.Utf7;

/** Reads {@code msgFilterRules.dat}: lines of {@code key="value"}, a rule from each name on. */
final class ThunderbirdFilters {
  private static final Pattern LINE =
      Pattern.compile("\\s*+([A-Za-z]++)\\s*+=\\s*+\"(.*)\"\\s*", Pattern.DOTALL);

  private static final Pattern FOLDER = Pattern.compile("(imap|owl|ews|mailbox)://([^/]++)/(.+)");

  // The bits of "type" that run a rule on new mail: before and after junk is told apart.
  private static final int BEFORE_JUNK = 1;
  private static final int AFTER_JUNK = 32;

  private record Field(String key, String value, int line) {}

  private final Set<String> servers = new HashSet<>();
  private final List<ImportedRule> early = new ArrayList<>();
  private final List<ImportedRule> late = new ArrayList<>();

  private ThunderbirdFilters() {}

  static List<ImportedRule> read(String text) {
    List<List<Field>> groups = new ArrayList<>();
    int number = 0;
    for (String line : text.lines().toList()) {
      number++;
      if (line.isBlank()) {
        continue;
      }
      Matcher pair = LINE.matcher(line);
      if (!pair.matches()) {
        throw new UnreadableFilters(
            number,
            "expected key=\"value\", with straight quotation marks. Copy the file from"
                + " Thunderbird's profile again.");
      }
      Field field =
          new Field(pair.group(1), pair.group(2).replaceAll("\\\\([\"\\\\])", "$1"), number);
      if (field.key().equals("name")) {
        groups.add(new ArrayList<>());
      }
      if (!groups.isEmpty()) {
        groups.get(groups.size() - 1).add(field);
      } else if (!List.of("version", "logging").contains(field.key())) {
        throw new UnreadableFilters(number, "a rule must start with name=\"...\". Add that line.");
      }
    }
    ThunderbirdFilters filters = new ThunderbirdFilters();
    groups.forEach(filters::add);
    return Stream.concat(filters.early.stream(), filters.late.stream()).toList();
  }

  private void add(List<Field> fields) {
    ImportedRule rule = new ImportedRule(fields.get(0).value(), fields.get(0).line());
    int type = BEFORE_JUNK;
    boolean conditioned = false;
    for (int i = 1; i < fields.size(); i++) {
      Field field = fields.get(i);
      String value = field.value();
      switch (field.key()) {
        case "enabled" -> {
          if (!value.equalsIgnoreCase("yes")) {
            rule.idleBecause("it is switched off in Thunderbird");
          }
        }
        case "type" -> {
          if (!value.matches("\\d{1,9}")) {
            throw new UnreadableFilters(field.line(), "the type must be a number, such as \"17\".");
          }
          type = Integer.parseInt(value);
        }
        case "condition" -> {
          if (conditioned) {
            throw new UnreadableFilters(
                field.line(), "a second condition. Is a name=\"...\" missing?");
          }
          conditioned = true;
          rule.when(ThunderbirdTerms.parse(value));
        }
        case "action" -> {
          boolean valued = i + 1 < fields.size() && fields.get(i + 1).key().equals("actionValue");
          act(rule, value, valued ? fields.get(i + 1).value() : "");
        }
        default -> {}
      }
    }
    if ((type & (BEFORE_JUNK | AFTER_JUNK)) == 0) {
      rule.idleBecause("Thunderbird does not run it on new mail");
    }
    ((type & (BEFORE_JUNK | AFTER_JUNK)) == AFTER_JUNK ? late : early).add(rule);
  }

  // Once a message is moved or deleted, Thunderbird tries no further rule on it.
  private void act(ImportedRule rule, String action, String value) {
    switch (action.toLowerCase(Locale.ROOT)) {
      case "move to folder" -> {
        folder(rule, value).ifPresent(rule::moveTo);
        rule.stop();
      }
      case "copy to folder" -> folder(rule, value).ifPresent(rule::copyTo);
      case "delete" -> {
        rule.discard();
        rule.stop();
      }
      case "stop execution" -> rule.stop();
      case "mark read" -> rule.flag("\\Seen", true);
      case "mark unread" -> rule.flag("\\Seen", false);
      case "mark flagged" -> rule.flag("\\Flagged", true);
      case "addtag" -> rule.flag(value, true);
      case "junkscore" -> rule.flag(value.equals("0") ? "NonJunk" : "Junk", true);
      case "forward" -> rule.forwardTo(value);
      default -> rule.leaveOut('"' + action + '"');
    }
  }

  private Optional<String> folder(ImportedRule rule, String uri) {
    Matcher parts = FOLDER.matcher(uri);
    if (!parts.matches()) {
      rule.fault("\"" + uri + "\" names no folder");
      return Optional.empty();
    }
    String server = percentDecoded(parts.group(2));
    boolean local = parts.group(1).equals("mailbox");
    // IMAP's names are in its own encoding, unless the server speaks UTF-8. Exchange's are not.
    String path =
        parts.group(1).equals("imap")
            ? Utf7.folderName(percentDecoded(parts.group(3)))
            : percentDecoded(parts.group(3));
    if (local || (servers.add(server) && servers.size() > 1)) {
      rule.note("\"" + path + "\" was in " + server + "; now it is a folder of this account");
    }
    return Optional.of(path);
  }

  private static String percentDecoded(String text) {
    return URLDecoder.decode(
        text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), UTF_8);
  }
}
