package org.sievewatch.dist;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** What a program printed, and its exit code. */
record Launch(int code, String out, String err) {
  /** Starts a program with no settings of the user's but these, and its output in files. */
  static Started start(Path folder, Map<String, String> env, Object... command) throws IOException {
    Path out = Files.createTempFile(folder, "out", ".txt");
    Path err = Files.createTempFile(folder, "err", ".txt");
    ProcessBuilder builder = new ProcessBuilder(Stream.of(command).map(Object::toString).toList());
    builder
        .environment()
        .keySet()
        .removeIf(name -> name.matches("SIEVEWATCH.*|XDG.*|_?(JDK_)?JAVA_.*OPT.*|LANG|LC_.*"));
    builder.environment().putAll(env);
    builder.directory(folder.toFile()).redirectOutput(out.toFile()).redirectError(err.toFile());
    return new Started(builder.start(), out, err);
  }

  static Launch run(Path folder, Map<String, String> env, Object... command) throws Exception {
    return start(folder, env, command).finish();
  }

  record Started(Process process, Path out, Path err) {
    Launch finish() throws Exception {
      if (!process.waitFor(3, TimeUnit.MINUTES)) {
        process.destroyForcibly();
        throw new AssertionError("still running: " + Files.readString(err));
      }
      return new Launch(process.exitValue(), Files.readString(out), Files.readString(err));
    }
  }
}
