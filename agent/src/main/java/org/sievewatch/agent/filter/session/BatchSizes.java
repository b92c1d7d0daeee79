package org.sievewatch.agent.filter.session;

/**
 * How many messages are handled in one round. The crash tests set these to 1 and 2, so that they
 * interrupt the work between batches too.
 *
 * @param someFields when only the header fields that the script reads are fetched
 * @param wholeHeaders when whole headers are fetched, which are ten times as large
 * @param entries when entries are read back from the journal, to be finished or undone
 */
public record BatchSizes(int someFields, int wholeHeaders, int entries) {
  public static final BatchSizes DEFAULT = new BatchSizes(10_000, 1000, 2000);

  public static BatchSizes all(int size) {
    return new BatchSizes(size, size, size);
  }
}
