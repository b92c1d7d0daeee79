package org.sievewatch.agent.adapter.imap;

import java.io.OutputStream;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.engine.message.MappedPart;

/** A connection with no command that changes anything. It opens every folder with EXAMINE. */
final class ReadOnlySession implements MailReader {
  private final MailReader session;

  ReadOnlySession(MailReader session) {
    this.session = session;
  }

  @Override
  public Pending<FolderState> open(String folder) {
    return session.examine(folder);
  }

  @Override
  public Pending<FolderState> examine(String folder) {
    return session.examine(folder);
  }

  @Override
  public boolean can(Ability ability) {
    return session.can(ability);
  }

  @Override
  public Pending<FolderTree> list() {
    return session.list();
  }

  @Override
  public Pending<FolderState> status(String folder) {
    return session.status(folder);
  }

  @Override
  public Pending<Optional<String>> metadata(String folder, String entry) {
    return session.metadata(folder, entry);
  }

  @Override
  public Pending<List<Long>> search(long first, long last, Criteria criteria) {
    return session.search(first, last, criteria);
  }

  @Override
  public Pending<List<FetchedMessage>> fetch(List<Long> uids, @Nullable Set<String> fields) {
    return session.fetch(uids, fields);
  }

  @Override
  public Set<Long> download(Map<Long, Long> sizes, LongFunction<OutputStream> sink) {
    return session.download(sizes, sink);
  }

  @Override
  public Map<Long, List<MappedPart>> partMaps(List<Long> uids) {
    return session.partMaps(uids);
  }

  @Override
  public Map<Slice, byte[]> slices(Collection<Slice> wanted) {
    return session.slices(wanted);
  }

  @Override
  public void flush() {
    session.flush();
  }

  @Override
  public boolean idle(Duration atMost) {
    return session.idle(atMost);
  }

  @Override
  public void wake() {
    session.wake();
  }

  @Override
  public void abort() {
    session.abort();
  }

  @Override
  public void close() {
    session.close();
  }
}
