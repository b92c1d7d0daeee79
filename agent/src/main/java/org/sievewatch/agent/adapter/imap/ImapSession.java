package org.sievewatch.agent.adapter.imap;

import java.io.OutputStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.FolderState;
import org.sievewatch.agent.ports.FolderTree;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.ports.Pending;
import org.sievewatch.agent.ports.Reply;
import org.sievewatch.config.Preset;
import org.sievewatch.engine.message.MappedPart;

/** The port, on one logged-in connection. */
final class ImapSession implements MailSession {
  private final ImapConnection connection;
  private final Pipeline pipeline;
  private final Folders folders;
  private final Changes changes;
  private final Idling idling;
  private final boolean wholeHeader;
  private String selected = "";

  ImapSession(ImapConnection connection, Preset.Quirks quirks, FolderEncoding names, Clock clock) {
    this.connection = connection;
    this.pipeline = new Pipeline(connection, names, quirks.commandLength());
    this.folders = new Folders(pipeline);
    this.changes = new Changes(pipeline);
    this.idling = new Idling(pipeline, clock);
    this.wholeHeader = quirks.wholeHeader();
    // NetEase opens no folder until it has this (RFC 2971). It rides with the first request.
    if (connection.capabilities().has("ID")) {
      pipeline.queue(new Command(Command.Kind.PLAIN, "ID (\"name\" \"sievewatch\")"));
    }
  }

  @Override
  public boolean can(Ability ability) {
    Capabilities offered = connection.capabilities();
    return switch (ability) {
      case IDLE -> idling.possible();
      case MOVE -> offered.has("MOVE");
      case UIDPLUS -> offered.has("UIDPLUS");
      case LABELS -> offered.has("X-GM-EXT-1");
      case OBJECTID -> offered.has("OBJECTID");
      case METADATA -> offered.has("METADATA") || offered.has("METADATA-SERVER");
    };
  }

  @Override
  public Pending<FolderTree> list() {
    return Listing.queue(pipeline);
  }

  @Override
  public Pending<FolderState> examine(String folder) {
    return select(folder, true);
  }

  @Override
  public Pending<FolderState> open(String folder) {
    return select(folder, false);
  }

  private Pending<FolderState> select(String folder, boolean readOnly) {
    selected = folder;
    return folders.select(folder, readOnly);
  }

  @Override
  public Pending<FolderState> status(String folder) {
    return folders.status(folder);
  }

  @Override
  public Pending<Optional<String>> metadata(String folder, String entry) {
    return folders.metadata(folder, entry);
  }

  @Override
  public Pending<List<Long>> search(long first, long last, Criteria criteria) {
    return Search.queue(pipeline, selected, first, last, criteria);
  }

  @Override
  public Pending<List<FetchedMessage>> fetch(List<Long> uids, @Nullable Set<String> fields) {
    return HeaderFetch.queue(pipeline, selected, Uids.of(uids), wholeHeader ? null : fields);
  }

  @Override
  public Set<Long> download(Map<Long, Long> sizes, LongFunction<OutputStream> sink) {
    return new Download(pipeline, selected, sizes, sink).run();
  }

  @Override
  public Map<Long, List<MappedPart>> partMaps(List<Long> uids) {
    return new PartFetch(pipeline, selected).maps(uids);
  }

  @Override
  public Map<Slice, byte[]> slices(Collection<Slice> wanted) {
    return new PartFetch(pipeline, selected).slices(wanted);
  }

  @Override
  public Pending<Reply> create(String folder) {
    return folders.create(folder);
  }

  @Override
  public Pending<Reply> copy(List<Long> uids, String folder) {
    return changes.copy(Uids.of(uids), folder);
  }

  @Override
  public Pending<Reply> move(List<Long> uids, String folder) {
    return changes.move(Uids.of(uids), folder);
  }

  @Override
  public Pending<Reply> store(List<Long> uids, boolean add, List<String> flags) {
    return changes.store(Uids.of(uids), add, flags);
  }

  @Override
  public Pending<Reply> expunge(List<Long> uids) {
    return changes.expunge(Uids.of(uids));
  }

  @Override
  public Pending<Reply> append(
      String folder, List<String> flags, Instant received, Content message) {
    return changes.append(folder, flags, received, message);
  }

  @Override
  public void flush() {
    pipeline.send();
  }

  @Override
  public boolean idle(Duration atMost) {
    return idling.idle(atMost, false);
  }

  @Override
  public boolean idle(Duration atMost, boolean untilLoss) {
    return idling.idle(atMost, untilLoss);
  }

  @Override
  public boolean lostMail() {
    return pipeline.selection().lost();
  }

  @Override
  public void wake() {
    idling.wake();
  }

  @Override
  public void abort() {
    connection.abort();
    idling.wake();
  }

  @Override
  public void close() {
    idling.stop();
    if (connection.alive() && pipeline.betweenCommands()) {
      connection.add("LOGOUT");
      connection.push();
    }
    connection.close();
    connection.release();
  }
}
