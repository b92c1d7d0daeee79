package org.sievewatch.agent.adapter.state;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.NoRoom;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.ports.Content;

/**
 * An account's payloads, in parts. Each part is a transaction of its own, so that a slow source
 * keeps no other account waiting. Only the last has the total size, and makes the payload exist.
 */
record PayloadTable(Database database, long account) {
  private static final int PART = 1 << 19;
  private static final long UNFINISHED = -1;
  private static final String DELETE = "DELETE FROM payload WHERE account = ? AND name = ?";

  Content get(String key) {
    byte[] name = RowKeys.name(key);
    long size = size(name).orElseThrow(this::missing);
    return new Content() {
      @Override
      public long size() {
        return size;
      }

      @Override
      public InputStream open() {
        return new java.io.SequenceInputStream(parts(name, size));
      }
    };
  }

  void keep(Database.Lock lock, String key, Content payload) {
    byte[] name = RowKeys.name(key);
    if (size(name).isPresent()) {
      return;
    }
    if (!database.hasRoomFor(payload.size())) {
      throw new NoRoom(
          "the disk of the state "
              + database.place()
              + " has no room to hold it until it is sent or stored. Free some space there");
    }
    try (InputStream in = payload.open()) {
      lock.write(false, sql -> sql.update(DELETE, account, name));
      boolean last = false;
      for (int part = 0; !last; part++) {
        byte[] octets = in.readNBytes(PART);
        last = octets.length < PART;
        long total = last ? (long) part * PART + octets.length : UNFINISHED;
        Object[] row = {account, name, part, total, octets};
        lock.write(last, sql -> sql.update("INSERT INTO payload VALUES (?, ?, ?, ?, ?)", row));
      }
    } catch (IOException unreadable) {
      throw new Failure(
          Problem.Severity.DEFERRED,
          "payload unreadable",
          "could not read a message to store it in the state ("
              + unreadable.getMessage()
              + "); the next pass tries again",
          unreadable);
    }
  }

  void keepOnly(Database.Lock lock, Set<String> keys) {
    Set<ByteBuffer> wanted = new HashSet<>();
    for (String key : keys) {
      wanted.add(ByteBuffer.wrap(RowKeys.name(key)));
    }
    List<Object[]> spare = new ArrayList<>();
    String query = "SELECT name FROM payload WHERE account = ? AND part = 0";
    for (byte[] name :
        database.read(account, sql -> sql.list(query, row -> row.getBytes(1), account))) {
      if (!wanted.contains(ByteBuffer.wrap(name))) {
        spare.add(new Object[] {account, name});
      }
    }
    if (!spare.isEmpty()) {
      lock.write(
          true,
          sql -> {
            sql.batch(DELETE, spare);
            return true;
          });
      lock.releaseSpace();
    }
  }

  private Optional<Long> size(byte[] name) {
    String query = "SELECT total FROM payload WHERE account = ? AND name = ? AND total >= 0";
    return database.read(account, sql -> sql.first(query, row -> row.getLong(1), account, name));
  }

  @SuppressWarnings("JdkObsolete") // what SequenceInputStream takes
  private java.util.Enumeration<InputStream> parts(byte[] name, long size) {
    String query = "SELECT octets FROM payload WHERE account = ? AND name = ? AND part = ?";
    return new java.util.Enumeration<>() {
      private long next;

      @Override
      public boolean hasMoreElements() {
        return next * PART < size;
      }

      @Override
      public InputStream nextElement() {
        long part = next++;
        return new ByteArrayInputStream(
            database
                .read(account, sql -> sql.first(query, row -> row.getBytes(1), account, name, part))
                .orElseThrow(PayloadTable.this::missing));
      }
    };
  }

  private Failure missing() {
    return Failure.misconfigured(
        "the state in "
            + database.place()
            + " lacks a message that an open step needs. Restore the state from a backup.");
  }
}
