package org.sievewatch.agent.adapter.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.sievewatch.agent.ports.StateReader;
import org.sievewatch.agent.testing.Jvm;

class SqliteMigrationTest extends MigrationContract {
  @Override
  String formatOneState() throws IOException {
    return Format1States.sqlite(folder).toString();
  }

  @Override
  AutoCloseable lockAsOlder(long key) throws IOException {
    LockFile locks = LockFile.open(Path.of(Path.of(place).toRealPath() + ".lock"));
    locks.tryLock(key).orElseThrow();
    return locks;
  }

  @Test
  void aPrivateBackupIsKeptInTheOldFormat() throws Exception {
    States.open(place).close();

    place += ".format-1.backup";
    assertThat(format()).isEqualTo(1);
    assertThat(Files.getPosixFilePermissions(Path.of(place)))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    try (StateReader backup = States.openReadOnly(place)) {
      assertWhole(JournalContract.mine(backup));
    }
  }

  @Tag("long")
  @Test
  void aMillionEntriesMigrateInASmallHeap() throws Exception {
    Format1States.grow(place, 1_000_000);

    Process migrator = Jvm.of(List.of("-Xmx128m"), Migrator.class, place, "1000000").start();

    assertThat(migrator.waitFor()).isZero();
    assertThat(number("SELECT count(*) FROM entries")).isEqualTo(1_000_000);
  }
}
