package org.sievewatch.agent.testing.imap;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.SortedSet;
import java.util.TreeSet;

/** The open folder as its client knows it, which lags behind until the server tells the news. */
final class Selection {
  final Mailbox box;
  final boolean readOnly;
  private final long uidValidity;
  private final int window;
  private List<Long> known;

  Selection(Mailbox box, boolean readOnly, int window) {
    this.box = box;
    this.readOnly = readOnly;
    this.window = window;
    uidValidity = box.uidValidity;
    known = visible();
  }

  int size() {
    return known.size();
  }

  int sequenceNumber(long uid) {
    return Collections.binarySearch(known, uid) + 1;
  }

  boolean gone() {
    return box.deleted || box.uidValidity != uidValidity;
  }

  /** The known UIDs in a set, ascending. Some may have vanished since. */
  List<Long> uids(String set) {
    if (!set.matches("[0-9*:,]+")) {
      throw Refusal.violation("not a set of UIDs: " + set);
    }
    NavigableSet<Long> all = new TreeSet<>(known);
    SortedSet<Long> found = new TreeSet<>();
    for (String range : set.split(",", -1)) {
      String[] ends = range.split(":", 2);
      long one = number(ends[0]);
      long other = number(ends[ends.length - 1]);
      found.addAll(all.subSet(Math.min(one, other), true, Math.max(one, other), true));
    }
    return new ArrayList<>(found);
  }

  String news() {
    List<Long> now = visible();
    if (now.equals(known)) {
      return "";
    }
    StringBuilder lines = new StringBuilder();
    int left = known.size();
    for (int i = known.size() - 1; i >= 0; i--) {
      if (Collections.binarySearch(now, known.get(i)) < 0) {
        lines.append("* ").append(i + 1).append(" EXPUNGE\r\n");
        left--;
      }
    }
    known = now;
    return lines + (left == now.size() ? "" : "* " + now.size() + " EXISTS\r\n");
  }

  private long number(String text) {
    if (text.equals("*")) {
      return known.isEmpty() ? box.uidNext : known.get(known.size() - 1);
    }
    if (!text.matches("[1-9][0-9]{0,9}") || Long.parseLong(text) > 0xffffffffL) {
      throw Refusal.violation("not a UID: " + text);
    }
    return Long.parseLong(text);
  }

  private List<Long> visible() {
    List<Long> all = new ArrayList<>(box.mail.keySet());
    return all.subList(Math.max(0, all.size() - window), all.size());
  }
}
