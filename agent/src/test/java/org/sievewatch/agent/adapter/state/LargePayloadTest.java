package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.State;
import org.sievewatch.agent.testing.Jvm;
import org.sievewatch.agent.testing.Postgres;

class LargePayloadTest {
  private static final long SIZE = 140_000_000;

  /** Stores the file, and reads it back. */
  static final class Child {
    public static void main(String[] paths) throws IOException {
      try (State state = States.open(paths[0]);
          Journal.Writer writer = JournalContract.mine(state).write()) {
        writer.keep(
            "large",
            new Content() {
              @Override
              public long size() {
                return SIZE;
              }

              @Override
              public InputStream open() throws IOException {
                return Files.newInputStream(Path.of(paths[1]));
              }
            });
        System.out.println(
            JournalContract.mine(state)
                .payload("large")
                .open()
                .transferTo(OutputStream.nullOutputStream()));
      }
    }
  }

  @Test
  @org.junit.jupiter.api.Tag("long")
  void aPayloadLargerThanTheHeapStreamsThroughBothDatabases(@TempDir Path folder) throws Exception {
    String message = folder.resolve("message").toString();
    try (var file = new java.io.RandomAccessFile(message, "rw")) {
      file.setLength(SIZE);
    }
    for (String place :
        List.of(folder.resolve("state.db").toString(), Postgres.shared().newDatabase())) {
      Process child = Jvm.of(List.of("-Xmx32m"), Child.class, place, message).start();
      assertThat(child.inputReader(UTF_8).readLine()).isEqualTo("" + SIZE);
      assertThat(child.waitFor()).isZero();
    }
  }
}
