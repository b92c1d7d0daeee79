package org.sievewatch.engine.compile;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where a compile gets the main script and each one that it includes. */
@FunctionalInterface
public interface ScriptReader {
  ScriptReader FILES = Files::newInputStream;

  /** Throws {@link NoSuchFileException} for a script that is not there. */
  InputStream open(Path script) throws IOException;
}
