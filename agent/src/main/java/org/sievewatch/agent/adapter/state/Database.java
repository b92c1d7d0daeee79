package org.sievewatch.agent.adapter.state;

import java.sql.SQLException;
import java.util.Optional;
import org.sievewatch.agent.ports.Journal;

/** Connections and locks: what the two databases do differently. Faults come as a Failure. */
interface Database extends AutoCloseable {
  /** Statements that run on one connection. They wait for nothing but the database. */
  @FunctionalInterface
  interface Work<T> {
    T run(Sql sql) throws SQLException;
  }

  /** A lock that has been taken. */
  interface Lock extends Journal.Hold {
    /** Gives the room of deleted rows back to the disk, and leaves no copy of them in a log. */
    default void releaseSpace() {}

    /**
     * Runs one transaction, unless the lock has been lost.
     *
     * @param durable false if it need only be on disk once a later durable one is
     */
    <T> T write(boolean durable, Work<T> work);
  }

  String place();

  /**
   * Whether a payload of this size leaves room for the journal's other work, as far as that can be
   * known.
   */
  default boolean hasRoomFor(long bytes) {
    return true;
  }

  <T> T read(long account, Work<T> work);

  /** Takes the lock with this key, unless anyone has it, this process included. */
  Optional<Lock> tryLock(long account, long key);

  /** The same for a lock that {@link #isHeld} may be asking about. */
  default Optional<Lock> tryVisibleLock(long account, long key) {
    return tryLock(account, key);
  }

  /** Whether anyone has this lock. It works for a reader too. */
  boolean isHeld(long account, long key);

  @Override
  void close();
}
