package org.sievewatch.agent.adapter.imap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Pending;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sends commands without waiting for each other's replies, and hands each reply to its command.
 *
 * <p>The effect is that of the order in which they were queued. A command that bears on an earlier
 * one is held until that is answered, and others pass it meanwhile. So a batch takes as many round
 * trips as its longest chain has links, however many chains it has.
 */
final class Pipeline {
  private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);

  private static final int MOST_COMMANDS = 256;

  /**
   * What socket buffers hold. With more under way, we could block in a write while the server
   * blocks in one too.
   */
  private static final int MOST_OCTETS = 64 * 1024;

  /** A tag, its space and the line end. */
  private static final int FRAME = 20;

  private final ImapConnection connection;
  private final FolderEncoding names;
  private final int commandLength;
  private final Selection selection = new Selection();
  private final List<Command> unfinished = new ArrayList<>();
  private final List<Command> inFlight = new ArrayList<>();

  /** By sequence number, since only one part of a split FETCH reply need name the UID. */
  private final Map<Integer, FetchItems> fragments = new HashMap<>();

  private long places;
  private long octetsInFlight;
  private boolean worthSending;

  /** Waits for a continuation request, and until then nothing else may be sent. */
  private @Nullable Command paused;

  /** Is hearing its tagged reply, so that what is queued now follows from it. */
  private @Nullable Command ending;

  private int followUpIndex;

  Pipeline(ImapConnection connection, FolderEncoding names, int commandLength) {
    this.names = names;
    this.connection = connection;
    this.commandLength = commandLength;
  }

  ImapConnection connection() {
    return connection;
  }

  Capabilities offered() {
    return connection.capabilities();
  }

  /** The folder's name as a command has it. */
  String quoted(String folder) {
    return ImapSyntax.quoted(names.encode(folder, offered()));
  }

  FolderEncoding names() {
    return names;
  }

  Selection selection() {
    return selection;
  }

  /** The characters that a command's text may have. */
  int room() {
    return commandLength - FRAME;
  }

  /** The UIDs in parts that each fit into one command, beside so many other characters. */
  List<Uids> parts(Uids uids, int beside) {
    return uids.split(room() - beside, offered().messageLimit());
  }

  void queue(Command command) {
    connection.requireAlive();
    if (ending == null) {
      queueAside(command);
    } else {
      command.place = ending.place;
      unfinished.add(followUpIndex++, command);
      worthSending = true;
    }
  }

  /**
   * Queues at the end even a follow-up, so that no answer that is already promised waits for it.
   */
  void queueAside(Command command) {
    command.place = ++places;
    unfinished.add(command);
    worthSending = true;
  }

  /** An answer that is ready once all that was queued so far is done. */
  <T> Pending<T> pending(Supplier<T> answer) {
    long place = places;
    return () -> {
      await(place);
      return answer.get();
    };
  }

  void awaitAll() {
    await(places);
  }

  private void await(long place) {
    if (owes(place)) {
      send();
      while (owes(place)) {
        readOne();
        if (!connection.hasReply() || inFlight.isEmpty() || !owes(place)) {
          send();
        }
      }
    }
  }

  private boolean owes(long place) {
    return !unfinished.isEmpty() && unfinished.get(0).place <= place;
  }

  /** Sends whatever may go now. */
  void send() {
    connection.requireAlive();
    try {
      while (worthSending) {
        worthSending = false;
        addWhatMayGo();
      }
    } catch (RuntimeException halfSent) {
      connection.close();
      throw halfSent;
    }
    connection.push();
  }

  private void addWhatMayGo() {
    List<Command> held = new ArrayList<>();
    for (int i = 0; i < Math.min(unfinished.size(), MOST_COMMANDS) && paused == null; i++) {
      Command command = unfinished.get(i);
      if (command.tag != null) {
        continue;
      }
      boolean early = selection.isOpening() && command.kind.needsSelection();
      if ((early && selection.answersFirst())
          || awaitsAny(command, inFlight)
          || awaitsAny(command, held)) {
        held.add(command);
        continue;
      }
      Status unfit = unfit(command);
      if (unfit != null) {
        finish(command, unfit);
        return;
      }
      if (!fits(command)) {
        return;
      }
      command.behindSelect = early;
      command.tag = connection.add(command.text);
      inFlight.add(command);
      octetsInFlight += command.weight();
      paused = command.begin() ? command : null;
    }
  }

  /** A server that has only APPENDs to answer writes too little to block, and so reads on. */
  private boolean fits(Command command) {
    return inFlight.isEmpty()
        || octetsInFlight + command.weight() <= MOST_OCTETS
        || (command.kind == Command.Kind.APPEND
            && inFlight.stream().allMatch(other -> other.kind == Command.Kind.APPEND));
  }

  private static boolean awaitsAny(Command command, List<Command> others) {
    for (Command other : others) {
      if (command.awaits(other)) {
        return true;
      }
    }
    return false;
  }

  private @Nullable Status unfit(Command command) {
    if (command.text.length() > room()) {
      return Status.cannot(
          "the command would be over " + commandLength + " bytes; use shorter names");
    }
    // Dovecot repeats a name in its refusal as it is, so a line break in it would forge a reply.
    if (ImapSyntax.hasControl(command.folder)) {
      return Status.cannot("a folder's name must not hold control characters");
    }
    // After a refused SELECT some servers keep the folder before, where the UIDs mean other mail.
    if (command.kind.actsOnMessages() && !selection.isOpen()) {
      return Status.of(false, false, "the folder is not open");
    }
    // RFC 2683 §3.3.2. A MOVE that copies and cannot remove would leave a copy at every attempt.
    if (command.kind == Command.Kind.TAKE && selection.isReadOnly()) {
      return Status.of(false, false, "[READ-ONLY] the folder opens for reading only");
    }
    return null;
  }

  /** Reads one reply and acts on it. */
  void readOne() {
    Line line = connection.read();
    try {
      if (line.isContinuation()) {
        proceed();
      } else if (line.isTagged()) {
        tagged(line);
      } else if (line.isUnTagged()) {
        untagged(line);
      }
    } catch (RuntimeException halfHeard) {
      connection.close();
      throw halfHeard;
    }
  }

  private void proceed() {
    Command command = paused;
    if (command != null) {
      paused = null;
      worthSending = true;
      command.proceed();
      connection.push();
    }
  }

  private void tagged(Line line) {
    for (int i = 0; i < inFlight.size() && line.isStatus(); i++) {
      Command command = inFlight.get(i);
      if (line.getTag().equals(command.tag)) {
        Status status = line.status();
        if (LOG.isDebugEnabled()) {
          String verdict = status.ok() ? "OK" : status.bad() ? "BAD" : "NO";
          LOG.debug("{} < {} {} {}", connection.endpoint(), command.tag, verdict, status.quoted());
        }
        if (line.isBYE()) {
          throw connection.bye(status);
        }
        if (!status.ok()) {
          connection.checkFatal(status, command.folder);
        }
        inFlight.remove(i);
        octetsInFlight -= command.weight();
        paused = command.equals(paused) ? null : paused;
        if (!status.ok()
            && command.behindSelect
            && (selection.isOpening() || selection.isOpen())
            && !selection.isEmpty()) {
          // A server that opens a folder in the background has none open yet (RFC 3501 §5.5).
          selection.refusedEarly();
          command.tag = null;
          worthSending = true;
        } else {
          finish(command, status);
        }
        return;
      }
    }
    throw connection.garbled("answered a command that was not sent");
  }

  private void finish(Command command, Status status) {
    int index = unfinished.indexOf(command);
    followUpIndex = index + 1;
    ending = command;
    try {
      command.end(status);
    } finally {
      ending = null;
    }
    // Only now: if it has thrown, its answer must never count as ready.
    unfinished.remove(index);
    worthSending = true;
    if (inFlight.isEmpty()) {
      fragments.clear();
    }
  }

  private void untagged(Line line) {
    if (line.is("FETCH")) {
      fetched(line.getNumber(), FetchItems.read(line.data()));
    } else if (line.is("EXPUNGE")) {
      // A large move on a slow server shows only in these.
      if (!selection.isEmpty()
          && inFlight.stream().anyMatch(command -> command.kind == Command.Kind.TAKE)) {
        connection.progressed();
      }
      selection.expunged();
      fragments.clear();
    } else if (line.is("EXISTS")) {
      selection.exists(line.getNumber());
    } else if (line.isBYE()) {
      throw connection.bye(line.status());
    } else if (line.isOK() && selection.isVoidedBy(line.status())) {
      throw connection.fail(
          ServerFailure.Kind.LOST, "renumbered the open folder. The next attempt opens it again.");
    } else {
      if (line.isBAD()) {
        connection.checkFatal(line.status(), "");
      }
      for (Command command : inFlight) {
        if (command.hear(line)) {
          connection.wasAskedFor();
          return;
        }
      }
    }
  }

  private void fetched(int number, FetchItems items) {
    FetchItems earlier = fragments.isEmpty() ? null : fragments.remove(number);
    if (earlier != null && (earlier.uid == 0 || items.uid == 0 || earlier.uid == items.uid)) {
      items.add(earlier);
    }
    boolean awaited = false;
    for (Command command : inFlight) {
      if (command.kind.readsMessages() && (items.uid == 0 || command.uids.has(items.uid))) {
        if (items.uid != 0 && command.take(items)) {
          return;
        }
        awaited = true;
      }
    }
    if (awaited) {
      fragments.put(number, items);
    }
  }

  /** Whether a new command could be written now, or would land inside another. */
  boolean betweenCommands() {
    return paused == null;
  }
}
