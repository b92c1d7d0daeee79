package org.sievewatch.agent.service.drafts;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.sievewatch.agent.service.editing.ScriptStore;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.compile.ScriptFileNames;
import org.sievewatch.engine.ext.Language;

/**
 * A script that can be opened.
 *
 * @param global whether it is in {@code global_scripts}
 * @param missing whether a script includes it, but it has no file yet
 */
public record ScriptChoice(String name, boolean global, boolean active, boolean missing) {
  /**
   * The account's own scripts, then the global ones. Missing ones are those that the active or the
   * opened script includes.
   */
  public static List<ScriptChoice> all(
      Settings settings, Account account, Path opened, Clock clock) {
    ScriptStore own = new ScriptStore(settings, account, clock);
    Path ownFolder = account.script().resolveSibling("");
    Set<Path> mains = new LinkedHashSet<>();
    own.active().map(own::fileOf).ifPresent(mains::add);
    if (ownFolder.equals(opened.getParent())) {
      mains.add(opened);
    }
    List<Path> absent =
        mains.stream()
            .flatMap(
                main ->
                    Language.compile(main, account.globalScripts().orElse(null)).files().stream())
            .filter(Files::notExists)
            .toList();
    List<ScriptChoice> all = in(own, ownFolder, false, absent);
    account
        .globalScripts()
        .filter(folder -> !folder.equals(ownFolder))
        .ifPresent(
            folder ->
                all.addAll(in(ScriptStore.global(settings, account, clock), folder, true, absent)));
    return all;
  }

  private static List<ScriptChoice> in(
      ScriptStore store, Path folder, boolean global, List<Path> absent) {
    List<ScriptChoice> choices = new ArrayList<>();
    store
        .list()
        .forEach(
            script -> choices.add(new ScriptChoice(script.name(), global, script.active(), false)));
    for (Path file : absent) {
      String fileName = String.valueOf(file.getFileName());
      String name = ScriptFileNames.scriptName(fileName);
      // An include may look for one script under two file names, and one of them will do.
      if (folder.equals(file.getParent())
          && !ScriptFileNames.isShortened(fileName)
          && !name.endsWith(ScriptFileNames.SUFFIX)
          && choices.stream().noneMatch(choice -> choice.name().equals(name))) {
        choices.add(new ScriptChoice(name, global, false, true));
      }
    }
    return choices;
  }
}
