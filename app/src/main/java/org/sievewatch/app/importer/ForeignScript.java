package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Utf7;
import org.sievewatch.engine.syntax.Argument;
import org.sievewatch.engine.syntax.Node;

/** Makes a Sieve script from another server into one that compiles here, and means the same. */
final class ForeignScript {
  private static final Pattern PROVIDERS_FIELD =
      Pattern.compile(
          "(?i)"
              + ProtonScripts.OWN_FIELD
              + ".+|x-me-.+|x-fm-.+|x-resolved-to|x-delivered-to|x-spam-known-sender");

  /** The compiler counts the lines of the new script, and the report those of the imported file. */
  private static final Pattern OTHER_LINE = Pattern.compile("(?<= in line )[1-9]\\d{0,5}\\b");

  private ForeignScript() {}

  /** Throws {@link UnreadableFilters}. */
  static Translation adapt(ScriptEditor script) {
    Requirements requirements = new Requirements(script);
    Translation.Origin origin = Translation.Origin.SIEVE;
    if (ProtonScripts.recognises(script.text())) {
      origin = Translation.Origin.PROTON;
      ProtonScripts.adapt(script);
    } else if (FastmailScripts.recognises(script.text())) {
      origin = Translation.Origin.FASTMAIL;
      FastmailScripts.adapt(script);
    }
    OldDrafts.modernise(script, requirements.written());
    decodeFolderNames(script);
    simplifyRegexComparators(script);
    List<Diagnostic> errors;
    do {
      errors = requirements.errors();
    } while (LostRules.commentOut(script, origin, errors));
    if (!errors.isEmpty()) {
      throw new UnreadableFilters(1, errors.get(0).text() + ".");
    }
    requirements.fix();
    passOnWarnings(script);
    return new Translation(script.text(), script.changes(), origin);
  }

  /** Roundcube and SOGo write names in IMAP's encoding. */
  private static void decodeFolderNames(ScriptEditor script) {
    for (Node node : ScriptTree.named(script.tree(), "fileinto", "mailboxexists").toList()) {
      for (Argument.Quoted written : ScriptTree.fromEnd(node, 1)) {
        String name = Utf7.folderName(ScriptTree.text(written));
        if (!name.equals(ScriptTree.text(written))) {
          script.replace(written, SieveText.quote(name));
          script.note(
              node, "names the folder " + SieveText.quote(name) + ", without IMAP's encoding");
        }
      }
    }
    script.apply();
  }

  /**
   * Proton allows this comparator with {@code :regex}. For keys in ASCII, the default does as well.
   */
  private static void simplifyRegexComparators(ScriptEditor script) {
    for (Node test :
        ScriptTree.all(script.tree()).filter(node -> ScriptTree.hasTag(node, ":regex")).toList()) {
      if (ScriptTree.parameter(test, ":comparator").orElse(null) instanceof Argument.Quoted name
          && name.octets().equalsIgnoreCase("i;unicode-casemap")
          && ScriptTree.strings(test)
              .allMatch(string -> Octets.ofLatin1(string.octets()).isAscii())) {
        script.replace(name, SieveText.quote("i;ascii-casemap"));
        script.note(test, "now has i;ascii-casemap, which does the same for these keys");
      }
    }
    script.apply();
  }

  private static void passOnWarnings(ScriptEditor script) {
    Set<String> told = new HashSet<>();
    for (Node test : ScriptTree.named(script.tree(), "header", "address", "exists").toList()) {
      ScriptTree.fromEnd(test, test.name().equals("exists") ? 1 : 2).stream()
          .map(ScriptTree::text)
          .filter(
              field ->
                  PROVIDERS_FIELD.matcher(field).matches()
                      && told.add(field.toLowerCase(Locale.ROOT)))
          .forEach(
              field ->
                  script.note(
                      test,
                      "warning: only the old provider writes "
                          + field
                          + "; elsewhere no mail has it"));
    }
    for (Diagnostic left :
        Language.compile("imported", script.text().getBytes(UTF_8), null, null).diagnostics()) {
      if (left.isError()) {
        throw new UnreadableFilters(1, left.text() + ".");
      }
      String text =
          OTHER_LINE
              .matcher(left.text())
              .replaceAll(line -> String.valueOf(script.line(Integer.parseInt(line.group()))));
      script.note(script.offset(left.place()), Translation.Status.TRANSLATED, "warning: " + text);
    }
  }
}
