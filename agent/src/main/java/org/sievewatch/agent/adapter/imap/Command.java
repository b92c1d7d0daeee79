package org.sievewatch.agent.adapter.imap;

import org.jspecify.annotations.Nullable;

/** One command in the {@link Pipeline}: its text, what it touches, and what it makes of replies. */
class Command {
  /** What a command does, as far as that decides what it may travel with. */
  enum Kind {
    /** Bears on no other. */
    PLAIN,
    LIST,
    METADATA,
    CREATE,
    STATUS,
    APPEND,
    SELECT,
    SEARCH,
    FETCH,
    /** A FETCH of one slice of a message. */
    SLICE,
    COPY,
    ADD_FLAGS,
    REMOVE_FLAGS,
    /** MOVE or UID EXPUNGE. */
    TAKE;

    boolean readsMessages() {
      return this == SEARCH || this == FETCH || this == SLICE;
    }

    boolean actsOnMessages() {
      return this == COPY || this == ADD_FLAGS || this == REMOVE_FLAGS || this == TAKE;
    }

    boolean needsSelection() {
      return readsMessages() || actsOnMessages();
    }

    boolean changesFolder() {
      return this == CREATE || this == APPEND || this == COPY || this == TAKE;
    }
  }

  final Kind kind;
  final String text;

  /** The folder that it looks at, makes or fills; else empty. */
  final String folder;

  final Uids uids;

  /** Its place among the caller's requests; a follow-up has that of its cause. */
  long place;

  /** Whether it was sent before its folder's SELECT was answered. */
  boolean behindSelect;

  /** Null until it is sent. */
  @Nullable String tag;

  Command(Kind kind, String text, String folder, Uids uids) {
    this.kind = kind;
    this.text = text;
    this.folder = folder;
    this.uids = uids;
  }

  Command(Kind kind, String text) {
    this(kind, text, "", Uids.NONE);
  }

  /**
   * Whether it must not be sent until the other is answered. A server may run commands side by
   * side, and RFC 3501 §5.5 leaves it to the client to keep apart those that bear on each other.
   */
  final boolean awaits(Command other) {
    if (kind == Kind.SELECT && (other.kind == Kind.SELECT || other.kind.needsSelection())) {
      return true;
    }
    if (other.kind == Kind.SELECT && kind.needsSelection()) {
      return other.tag == null || kind.actsOnMessages();
    }
    if (kind == other.kind) {
      return switch (kind) {
        // Their untagged replies could not be told apart.
        case LIST, METADATA, SEARCH -> true;
        case FETCH, TAKE -> uids.overlaps(other.uids);
        default -> false;
      };
    }
    return changesWhatIsSeenBy(other) || other.changesWhatIsSeenBy(this);
  }

  private boolean changesWhatIsSeenBy(Command other) {
    boolean sameFolder = !folder.isEmpty() && folder.equalsIgnoreCase(other.folder);
    if (kind == Kind.CREATE) {
      return sameFolder || other.kind == Kind.LIST;
    }
    if (sameFolder && kind.changesFolder() && !other.kind.changesFolder()) {
      return true;
    }
    return kind.actsOnMessages()
        && kind != Kind.COPY
        && (other.kind == Kind.SEARCH || uids.overlaps(other.uids));
  }

  /** The octets that it sends. */
  long weight() {
    return text.length();
  }

  /** Called once its line is written; returns whether it now waits for a continuation request. */
  boolean begin() {
    return false;
  }

  /** Hears the continuation request. */
  void proceed() {}

  /** Is offered an untagged reply other than FETCH; returns whether it was its own. */
  boolean hear(Line line) {
    return false;
  }

  /** Is offered what is known of one of its messages; returns whether that is all it wants. */
  boolean take(FetchItems items) {
    return false;
  }

  /** Hears the tagged reply. Commands that it queues take its place, ahead of later ones. */
  void end(Status status) {}
}
