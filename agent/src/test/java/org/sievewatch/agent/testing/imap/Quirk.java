package org.sievewatch.agent.testing.imap;

/** Ways in which a server differs from the plain one, which has IDLE, MOVE and UIDPLUS. */
public enum Quirk {
  NO_IDLE,
  NO_MOVE,
  NO_UIDPLUS,
  NO_NAMESPACE,
  NO_LITERAL_PLUS,
  /** Only the LOGIN command. */
  NO_SASL,
  /** Does not name SPECIAL-USE, though a plain LIST carries the attributes (Exchange, iCloud). */
  UNNAMED_SPECIAL_USE,
  /** No special-use attributes at all. */
  NO_SPECIAL_USE,
  OBJECTID,
  METADATA,
  /** The reply to a login does not say that the capabilities have grown (Exchange). */
  SILENT_CAPABILITIES,
  /** Opens no folder until ID is sent after login (NetEase). */
  ID_BEFORE_SELECT,
  /** No UIDNEXT, in SELECT or STATUS (NetEase). */
  NO_UIDNEXT,
  /** MOVE's COPYUID is in the tagged reply (Gmail). */
  COPYUID_TAGGED,
  /** Both sets descend, and so still pair rightly (Gmail). */
  COPYUID_DESCENDING,
  /** New UIDs are given out in another order than COPYUID says (Yahoo). */
  COPYUID_WRONG,
  /** UIDPLUS without its response codes, which RFC 4315 §3 allows. */
  NO_COPYUID,
  /** Each item of a message in a FETCH reply of its own; only the first names the UID. */
  SPLIT_FETCH,
  /** Flag updates that nobody asked for, among the replies to a FETCH. */
  UNSOLICITED_FETCH,
  /** A keyword gets BAD (Exchange). */
  NO_KEYWORDS,
  /** HEADER.FIELDS leaves out List-Unsubscribe (Yahoo). */
  INCOMPLETE_HEADER_FIELDS,
  /** RFC822.SIZE is an estimate, and another one in each folder (Exchange). */
  INEXACT_SIZE,
  /** COPY and MOVE refuse a set in which a message has just vanished (Dovecot). */
  EXPUNGE_ISSUED,
  /** Folders are labels on one message (Gmail). */
  LABELS,
  /** With {@link #LABELS}: an APPEND of a known Message-ID only labels the known message. */
  MERGES_APPEND,
  /** APPEND dates a message now, whatever date it is given, which RFC 3501 §6.3.11 allows. */
  REDATES_APPEND,
  IGNORES_CASE,
  /** The separator is a dot, and every folder lies below INBOX (Courier). */
  INBOX_PREFIX,
  /** Folders can be created only below Folders/ and Labels/ (Proton Bridge). */
  FIXED_ROOTS,
  /**
   * A message is in one folder, and any number of those below Labels/. An APPEND with a known
   * X-Pm-Gluon-Id files the known message (Proton Bridge).
   */
  ONE_FOLDER,
  /** A search by UID in an empty folder is refused (Proton Bridge). */
  NO_SEARCH_WHEN_EMPTY,
  /** A search for {@code UID n:*} finds nothing (Mailutils). */
  BLIND_SEARCH,
  /** A copy gains an X-UID field, and so has another size (Mailutils). */
  RESIZES_COPIES,
  /** A folder shows {@code \*}, and takes only two keywords (Cyrus, with 100). */
  FEW_KEYWORDS
}
