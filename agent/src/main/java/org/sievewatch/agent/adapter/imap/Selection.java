package org.sievewatch.agent.adapter.imap;

/** What the server has said about the selected folder. */
final class Selection {
  private boolean opening;
  private boolean open;
  private boolean readOnly;
  private long uidValidity;
  private long messages;
  private long arrivals;
  private boolean announced;

  void opening() {
    opening = true;
    open = false;
    messages = 0;
    announced = false;
  }

  void opened(Status status, long uidValidity) {
    this.uidValidity = uidValidity;
    opening = false;
    open = status.ok();
    readOnly = status.code().equals("READ-ONLY");
  }

  boolean isOpen() {
    return open;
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
  }

  void expunged() {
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

  void searching() {
    announced = false;
  }
}
