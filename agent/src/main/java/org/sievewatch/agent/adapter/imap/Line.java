package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import org.eclipse.angus.mail.iap.ProtocolException;
import org.eclipse.angus.mail.imap.protocol.IMAPResponse;

/** One reply, with its literals, its items still unparsed. It is good until the next is read. */
final class Line extends IMAPResponse {
  Line(Wire wire) throws IOException, ProtocolException {
    super(wire);
  }

  /** Whether it is untagged data of this kind, such as {@code FETCH}. */
  boolean is(String key) {
    return isUnTagged() && key.equalsIgnoreCase(getKey());
  }

  /** Whether it is an OK, NO, BAD, BYE or PREAUTH. */
  boolean isStatus() {
    return isOK() || isNO() || isBAD() || isBYE() || is("PREAUTH");
  }

  int length() {
    return size;
  }

  /** What follows the key. */
  ReplyTokens data() {
    return new ReplyTokens(buffer, Math.min(index, size), size);
  }

  Status status() {
    String rest = index < size ? new String(buffer, index, size - index, UTF_8) : "";
    return Status.of(isOK(), isBAD(), rest);
  }
}
