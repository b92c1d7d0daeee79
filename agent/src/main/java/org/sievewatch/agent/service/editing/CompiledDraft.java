package org.sievewatch.agent.service.editing;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.runtime.Program;

/**
 * A text, compiled as if it were saved.
 *
 * @param file the draft's file; a diagnostic at any other is in an included script
 * @param program null if the text does not compile
 * @param diagnostics errors and warnings; a name that the configuration lacks is an error
 */
public record CompiledDraft(Path file, @Nullable Program program, List<Diagnostic> diagnostics) {
  public boolean canBeSaved() {
    return diagnostics.stream().noneMatch(Diagnostic::isError);
  }
}
