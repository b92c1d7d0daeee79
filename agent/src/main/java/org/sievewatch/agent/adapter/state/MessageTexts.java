package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.US_ASCII;

/**
 * A message's subject, sender and Message-ID. They are stored without their case, for searching.
 * Where they are all ASCII, one more bit for each character gives the case back; only other texts
 * are stored a second time.
 */
record MessageTexts(String subject, String from, String messageId) {
  static final MessageTexts NONE = new MessageTexts("", "", "");

  /** Writes what {@link #read} needs beside the result, which is the text to search in. */
  byte[] write(BinaryOut out) {
    String joined = subject + '\n' + from + '\n' + messageId;
    if (!isAscii(joined)) {
      out.flag(false).text(subject).text(from).text(messageId);
      return RowKeys.folded(joined);
    }
    byte[] words = joined.getBytes(US_ASCII);
    out.flag(true).number(subject.length()).number(from.length());
    for (int start = 0; start < words.length; start += 7) {
      int lowerCase = 0;
      for (int i = start; i < Math.min(start + 7, words.length); i++) {
        if (words[i] >= 'a' && words[i] <= 'z') {
          words[i] = (byte) (words[i] - 'a' + 'A');
          lowerCase |= 1 << (i - start);
        }
      }
      out.number(lowerCase);
    }
    return words;
  }

  static MessageTexts read(BinaryIn in, byte[] words) {
    if (!in.flag()) {
      return new MessageTexts(in.text(), in.text(), in.text());
    }
    int subjectEnd = in.index();
    int fromEnd = subjectEnd + 1 + in.index();
    byte[] restored = words.clone();
    int lowerCase = 0;
    for (int i = 0; i < restored.length; i++) {
      lowerCase = i % 7 == 0 ? in.index() : lowerCase >> 1;
      if ((lowerCase & 1) != 0) {
        restored[i] = (byte) (restored[i] - 'A' + 'a');
      }
    }
    String joined = new String(restored, US_ASCII);
    return new MessageTexts(
        joined.substring(0, subjectEnd),
        joined.substring(subjectEnd + 1, fromEnd),
        joined.substring(fromEnd + 1));
  }

  private static boolean isAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x80) {
        return false;
      }
    }
    return true;
  }
}
