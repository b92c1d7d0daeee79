package org.sievewatch.engine.compile;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.runtime.Program;

/**
 * The result of compiling a script with its includes.
 *
 * @param program null if any diagnostic is an error
 * @param diagnostics by file, the main one first, and then by position
 * @param files every file that was read or looked for
 */
public record Compilation(
    @Nullable Program program, List<Diagnostic> diagnostics, List<Path> files) {}
