package org.sievewatch.agent.adapter.imap;

/** What the server has said about the selected folder. */
final class Selection {
  /** Whether this server understands {@code *} in a search. Mailutils finds nothing for it. */
  enum Trust {
    UNTRIED,
    WORKS,
    FAILS
  }

  private boolean opening;
  private boolean open;
  private boolean readOnly;
  private long uidValidity;
  private long messages;
  private long arrivals;
  private long arrivalsAtOpen;
  private boolean announced;
  private boolean lost;
  private boolean counted;
  private long uidNext;
  private Trust star = Trust.UNTRIED;
  private boolean answersFirst;

  void opening() {
    lost = false;
    opening = true;
    open = false;
    messages = 0;
    counted = false;
    announced = false;
  }

  void opened(Status status, long uidValidity, long uidNext) {
    this.uidNext = uidNext;
    arrivalsAtOpen = arrivals;
    this.uidValidity = uidValidity;
    opening = false;
    open = status.ok();
    readOnly = status.code().equals("READ-ONLY");
  }

  boolean isOpen() {
    return open;
  }

  /** Whether SELECT has yet to be answered. */
  boolean isOpening() {
    return opening;
  }

  /** Whether the server has said that the folder holds no mail. */
  boolean isEmpty() {
    return open && counted && messages <= 0;
  }

  /**
   * Whether the server has said that it holds mail, of which some may have this UID or a higher
   * one.
   */
  boolean mayHoldFrom(long uid) {
    return open && messages > 0 && (uidNext <= 0 || uid < uidNext || arrivals != arrivalsAtOpen);
  }

  Trust star() {
    return star;
  }

  void star(Trust found) {
    star = found;
  }

  /** Whether nothing may be sent behind a SELECT until that is answered. */
  boolean answersFirst() {
    return answersFirst;
  }

  /** The server has refused a command that came behind a SELECT. */
  void refusedEarly() {
    answersFirst = true;
  }

  boolean isReadOnly() {
    return readOnly;
  }

  /** Whether this says that the UIDs in use now mean other mail. */
  boolean isVoidedBy(Status status) {
    return open && status.code().equals("UIDVALIDITY") && status.details().number() != uidValidity;
  }

  void exists(long count) {
    // Gmail and Exchange repeat the count after each expunge, which is no news.
    if (!opening && count != messages) {
      arrivals++;
      announced = true;
    }
    messages = count;
    counted = true;
  }

  void expunged() {
    lost = true;
    messages--;
  }

  /** Grows whenever new mail is announced. */
  long arrivals() {
    return arrivals;
  }

  /** Whether new mail was announced since {@link #searching}. */
  boolean announced() {
    return announced;
  }

  /** Whether a message has gone since {@link #searching}. */
  boolean lost() {
    return lost;
  }

  void searching() {
    lost = false;
    announced = false;
  }
}
