package org.sievewatch.agent.service.scripts;

import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.ext.Language;

/** A script, with the folder for its global includes. */
public record ScriptFile(Path script, @Nullable Path globalScripts) {
  public Compilation compile() {
    return Language.compile(script, globalScripts);
  }

  /** How bad it is that this does not compile: to name no script is wrong usage. */
  public Problem.Severity severity() {
    return Files.isReadable(script) && !Files.isDirectory(script)
        ? Problem.Severity.FAILED
        : Problem.Severity.MISCONFIGURED;
  }
}
