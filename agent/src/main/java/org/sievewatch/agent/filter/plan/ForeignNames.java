package org.sievewatch.agent.filter.plan;

import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.sievewatch.engine.message.Utf7;

/**
 * Finds the folder that a name from another server's script means here: the same name in IMAP's
 * encoding, in another case, or with another server's {@code INBOX.} and separator.
 */
final class ForeignNames {
  private static final Pattern BELOW_INBOX = Pattern.compile("(?i)^(?:INBOX[./])+(?=.)");

  /** The ways to compare names, the strictest first. */
  private static final List<UnaryOperator<String>> FORMS =
      List.of(
          ForeignNames::composed,
          name -> lower(composed(name)),
          name -> path(composed(name)),
          name -> lower(path(composed(name))));

  private final List<Map<String, List<String>>> foldersByForm = new ArrayList<>();

  ForeignNames(Collection<String> folders) {
    FORMS.forEach(form -> foldersByForm.add(new HashMap<>()));
    folders.forEach(this::add);
  }

  void add(String folder) {
    for (int i = 0; i < FORMS.size(); i++) {
      foldersByForm
          .get(i)
          .computeIfAbsent(FORMS.get(i).apply(folder), unused -> new ArrayList<>(1))
          .add(folder);
    }
  }

  /** Empty if there is no such folder, or if two fit equally well. */
  Optional<String> find(List<String> spellings) {
    for (int i = 0; i < FORMS.size(); i++) {
      Set<String> found = new HashSet<>();
      for (String name : spellings) {
        for (String reading : List.of(name, Utf7.folderName(name))) {
          found.addAll(foldersByForm.get(i).getOrDefault(FORMS.get(i).apply(reading), List.of()));
        }
      }
      if (!found.isEmpty()) {
        return found.size() == 1 ? found.stream().findFirst() : Optional.empty();
      }
    }
    return Optional.empty();
  }

  private static String composed(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC);
  }

  // Cyrus writes ^ for a dot within a name, where the dot is its separator.
  private static String path(String name) {
    return BELOW_INBOX.matcher(name).replaceFirst("").replace('.', '/').replace('^', '/');
  }

  private static String lower(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
