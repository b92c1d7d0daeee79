package org.sievewatch.agent.filter.plan;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.config.Account;
import org.sievewatch.engine.message.Utf7;

/** Maps the names in scripts and settings to the server's own. For one thread. */
public final class FolderNames {
  public static final String INBOX = "INBOX";

  private static final int MAX_OCTETS = 1000;
  private static final int MAX_LEVELS = 20;
  private static final Set<String> ROLES =
      Set.of("\\archive", "\\drafts", "\\junk", "\\sent", "\\trash");
  private static final List<String> TRASH_NAMES =
      List.of(
          "Trash",
          "Deleted Items",
          "Deleted Messages",
          "Bin",
          "Papierkorb",
          "Gelöscht",
          "Corbeille",
          "Papelera",
          "Cestino",
          "Удаленные",
          "已删除");

  /** What the junk folder is called on a server that does not mark it, in lower case. */
  private static final Set<String> JUNK_NAMES =
      Set.of("junk", "spam", "junk email", "junk e-mail", "bulk");

  private final FolderTree tree;
  private final Account account;
  private final BooleanSupplier ignoresCase;
  private final Map<String, Set<String>> attributes = new LinkedHashMap<>();
  private final Map<String, String> spellings = new HashMap<>();
  private final Map<String, String> resolved = new HashMap<>();
  private final Map<String, String> meant = new HashMap<>();
  private @Nullable ForeignNames foreign;

  /** {@code ignoresCase} is asked only when two names differ in nothing else. */
  public FolderNames(FolderTree tree, Account account, BooleanSupplier ignoresCase) {
    this.tree = tree;
    this.account = account;
    this.ignoresCase = ignoresCase;
    for (FolderTree.Folder folder : tree.folders()) {
      String name = folder.name().equalsIgnoreCase(INBOX) ? INBOX : folder.name();
      attributes.put(name, folder.attributes());
      spellings.putIfAbsent(lower(name), name);
    }
  }

  /** The server's name for a folder, which need not exist. Throws {@link BadFolder}. */
  public String resolve(String name) {
    String known = resolved.get(name);
    if (known == null) {
      known = spelling(onServer(name));
      resolved.put(name, known);
    }
    return known;
  }

  /**
   * Likewise for a name in a script, which may have been written for another server. A folder of
   * exactly that name wins; the one that it stands for comes before a new one.
   */
  public String resolveForScript(String name) {
    String exact = resolve(name);
    String known = exists(exact) ? exact : meant.get(name);
    if (known == null) {
      known = meant(name, exact);
      meant.put(name, known);
    }
    return known;
  }

  private String meant(String name, String exact) {
    if (name.startsWith("\\") && ROLES.contains(lower(name))) {
      return (name.equalsIgnoreCase("\\Trash") ? Optional.of(trash()) : specialUse(name))
          .orElseGet(() -> resolveForScript(name.substring(1)));
    }
    if (foreign == null) {
      foreign = new ForeignNames(attributes.keySet());
    }
    Optional<String> whole = foreign.find(List.of(name, exact)).filter(this::exists);
    if (whole.isPresent()) {
      return whole.get();
    }
    // A new folder gets the plain name, or a script that writes that name would make another. A
    // parent that exists keeps its own.
    String folder = belowKnownParent(exact, foreign);
    List<String> missing = missingLevels(folder);
    int start =
        tree.separator().isEmpty() ? 0 : Math.max(0, missing.get(0).lastIndexOf(tree.separator()));
    String plain = folder.substring(0, start) + Utf7.folderName(folder.substring(start));
    if (!plain.equals(folder)) {
      levels(plain); // The encoding may have hidden a character that no name may have.
    }
    return plain;
  }

  /** A new folder goes below the parent that is known, so that the parent is not made twice. */
  String belowKnownParent(String exact, ForeignNames known) {
    String separator = tree.separator();
    for (int end = separator.isEmpty() ? -1 : exact.lastIndexOf(separator);
        end > 0;
        end = exact.lastIndexOf(separator, end - 1)) {
      String parent = exact.substring(0, end);
      Optional<String> found =
          attributes.containsKey(parent) ? Optional.of(parent) : known.find(List.of(parent));
      if (found.isPresent()) {
        return found.get() + exact.substring(end);
      }
    }
    return exact;
  }

  /**
   * A folder's name as a script would write it: without the namespace's prefix, and with / between
   * levels.
   */
  public String scriptName(String folder) {
    String path =
        folder.startsWith(tree.prefix()) ? folder.substring(tree.prefix().length()) : folder;
    return tree.separator().isEmpty() ? path : path.replace(tree.separator(), "/");
  }

  /** The folder and those above it that the server does not have yet, from the top down. */
  public List<String> missingLevels(String folder) {
    List<String> levels = new ArrayList<>();
    String separator = tree.separator();
    for (int end = separator.isEmpty() ? -1 : folder.indexOf(separator);
        end > 0;
        end = folder.indexOf(separator, end + 1)) {
      levels.add(folder.substring(0, end));
    }
    levels.removeIf(level -> level.equals(INBOX) || attributes.containsKey(level));
    levels.add(folder);
    return levels;
  }

  /** Whether a folder of this server name can hold mail. */
  public boolean exists(String folder) {
    Set<String> has = attributes.get(folder);
    return folder.equals(INBOX)
        || (has != null && !has.contains("\\noselect") && !has.contains("\\nonexistent"));
  }

  /** Every folder that can hold mail. */
  public List<String> all() {
    return attributes.keySet().stream().filter(this::exists).toList();
  }

  public boolean has(String folder, String attribute) {
    return attributes.getOrDefault(folder, Set.of()).contains(lower(attribute));
  }

  /** The first folder with a special-use attribute (RFC 6154). */
  public Optional<String> specialUse(String attribute) {
    return attributes.keySet().stream()
        .filter(folder -> has(folder, attribute) && exists(folder))
        .findFirst();
  }

  /** Where discarded mail goes; it may have to be created. */
  public String trash() {
    return account
        .trash()
        .map(this::resolve)
        .or(() -> specialUse("\\Trash"))
        .orElseGet(this::trashByName);
  }

  /** Whether storing a message here takes its other labels away, where folders are labels. */
  public boolean stripsLabels(String folder) {
    return has(folder, "\\Trash") || has(folder, "\\Junk");
  }

  /** Whether it is for junk or for trash, by its mark (RFC 6154) or by its name. */
  public boolean holdsUnwantedMail(String folder) {
    return stripsLabels(folder)
        || JUNK_NAMES.contains(lower(scriptName(folder)))
        || folder.equals(trash());
  }

  private String trashByName() {
    return Stream.concat(account.quirks().trash().stream(), TRASH_NAMES.stream())
        .map(
            name ->
                spellings.getOrDefault(
                    lower(name), spellings.getOrDefault(lower(tree.prefix() + name), "")))
        .filter(this::exists)
        .findFirst()
        .orElseGet(() -> resolve("Trash"));
  }

  private String onServer(String name) {
    List<String> levels = levels(name);
    boolean belowInbox = levels.get(0).equalsIgnoreCase(INBOX);
    if (belowInbox) {
      levels.set(0, INBOX);
    }
    String path = String.join(tree.separator().isEmpty() ? "/" : tree.separator(), levels);
    if (belowInbox || attributes.containsKey(path)) {
      return path;
    }
    if (!path.startsWith(tree.prefix())) {
      return tree.prefix() + path;
    }
    // Proton Bridge makes folders only below the top levels that it has.
    String forNew = account.quirks().folderPrefix();
    boolean atTopLevel = attributes.containsKey(levels.get(0)) && !exists(levels.get(0));
    return atTopLevel || path.startsWith(forNew) ? path : forNew + path;
  }

  private List<String> levels(String name) {
    if (name.getBytes(UTF_8).length > MAX_OCTETS) {
      throw new BadFolder(name, "has a name of over " + MAX_OCTETS + " bytes");
    }
    if (name.chars().anyMatch(c -> Character.isISOControl(c) || c == '\u2028' || c == '\u2029')) {
      throw new BadFolder(name, "has a control character in its name");
    }
    List<String> levels = new ArrayList<>();
    for (String level : name.split("/")) {
      if (level.equals("..") || level.equals(".")) {
        throw new BadFolder(name, "has \"" + level + "\" as a level");
      }
      String separator = tree.separator().isEmpty() ? "/" : tree.separator();
      Stream.of(level.split(java.util.regex.Pattern.quote(separator)))
          .filter(part -> !part.isEmpty())
          .forEach(levels::add);
    }
    if (levels.isEmpty() || levels.size() > MAX_LEVELS) {
      throw new BadFolder(
          name, levels.isEmpty() ? "has no name" : "has over " + MAX_LEVELS + " levels");
    }
    return levels;
  }

  private String spelling(String folder) {
    if (attributes.containsKey(folder)) {
      return folder;
    }
    String other = spellings.putIfAbsent(lower(folder), folder);
    return other != null && !other.equals(folder) && ignoresCase.getAsBoolean() ? other : folder;
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
