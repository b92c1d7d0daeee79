package org.sievewatch.agent.pass;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.execute.Connection;
import org.sievewatch.agent.plan.Identity;
import org.sievewatch.agent.plan.Past;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Fetched;
import org.sievewatch.agent.ports.Journal;
import org.sievewatch.agent.ports.Sighting;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.message.Message;

/** A fetched message, with what the journal knows of it. {@code header} cannot reach the body. */
record Candidate(Fetched fetched, Message header, Sighting sighting, Past past) {
  /**
   * Set once an account has appended anything: only then can a message be known by its fingerprint.
   */
  static final Mark APPENDS = new Mark("appends", Instant.parse("9999-01-01T00:00:00Z"));

  /**
   * Looks messages up.
   *
   * @param journal null to take them all as unknown
   * @param uidNext one above the highest UID that the mailbox is known to hold
   */
  static List<Candidate> recognise(
      @Nullable Journal journal,
      Mailbox mailbox,
      List<Fetched> fetched,
      long uidNext,
      Instant numberedSince) {
    Connection connection = mailbox.open();
    boolean appends = journal != null && journal.marked(APPENDS.key(), Instant.EPOCH);
    List<Candidate> strangers = new ArrayList<>(fetched.size());
    List<String> fingerprints = new ArrayList<>();
    Set<String> keys = new HashSet<>();
    for (Fetched message : fetched) {
      Message header = Identity.header(message);
      Sighting sighting =
          connection.sighting(
              message, header, mailbox.folder(), mailbox.state().uidValidity(), uidNext);
      strangers.add(
          new Candidate(message, header, sighting, new Past(sighting, List.of(), numberedSince)));
      keys.add(sighting.identity());
      if (appends) {
        fingerprints.add(Identity.fingerprint(header, sighting.received()));
      }
    }
    keys.addAll(fingerprints);
    Map<String, List<Entry>> known = journal == null ? Map.of() : journal.known(keys);
    for (int index = 0; index < strangers.size() && !known.isEmpty(); index++) {
      Candidate stranger = strangers.get(index);
      List<Entry> entries =
          Stream.concat(
                  Stream.of(stranger.sighting().identity()),
                  appends ? Stream.of(fingerprints.get(index)) : Stream.empty())
              .flatMap(key -> known.getOrDefault(key, List.of()).stream())
              .distinct()
              .sorted(Comparator.comparingLong(Entry::id))
              .toList();
      strangers.set(
          index,
          new Candidate(
              stranger.fetched(),
              stranger.header(),
              stranger.sighting(),
              new Past(stranger.sighting(), entries, numberedSince)));
    }
    return strangers;
  }
}
