package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPOutputStream;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.testing.Postgres;

/**
 * Writes the fixtures of format 2 into the folder that is named. Never run it once that format has
 * been released: the files then stand for what users have. It is the model for the next format.
 */
final class Format2Writer {
  private Format2Writer() {}

  public static void main(String[] args) throws Exception {
    Path folder = Path.of(args[0]);
    StoredKinds kinds = StoredKinds.ofThisBuild();
    Files.write(folder.resolve("format-2.kinds"), kinds.lines());

    Path file = Files.createTempDirectory("format-2").resolve("state.db");
    try (State state = States.open(file.toString())) {
      new Format2Content(kinds).store(state);
    }
    zip(Files.readAllBytes(file), folder.resolve("format-2.db.gz"));

    try (Postgres postgres = new Postgres()) {
      String url = postgres.newDatabase();
      try (State state = States.open(url)) {
        new Format2Content(kinds).store(state);
        ((SharedState) state).jobStore("fixture");
      }
      zip(postgres.dump(url).getBytes(UTF_8), folder.resolve("format-2.sql.gz"));
    }
  }

  private static void zip(byte[] bytes, Path file) throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(file))) {
      out.write(bytes);
    }
  }
}
