package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.angus.mail.imap.protocol.BASE64MailboxDecoder;
import org.eclipse.angus.mail.imap.protocol.BASE64MailboxEncoder;

/** Folder names as users read them, and as one server spells them (RFC 3501 §5.1.3). */
final class FolderEncoding {
  /** Names that the server listed in another form than we would write, such as a bare "R&D". */
  private final Map<String, String> irregular = new ConcurrentHashMap<>();

  /** The name as the server spells it, one character for each octet. */
  String encode(String name, Capabilities offered) {
    String listed = irregular.get(name);
    return listed != null ? listed : regular(name, offered);
  }

  String decode(String spelled, Capabilities offered) {
    String name = offered.onlyRev2() ? "" : fromUtf7(spelled);
    if (!regular(name, offered).equals(spelled)) {
      name = new String(spelled.getBytes(ISO_8859_1), UTF_8);
    }
    if (!regular(name, offered).equals(spelled) && !ImapSyntax.hasControl(spelled)) {
      irregular.put(name, spelled);
    }
    return name;
  }

  private static String regular(String name, Capabilities offered) {
    return offered.onlyRev2() && !ImapSyntax.hasControl(name)
        ? ImapSyntax.octets(name)
        : BASE64MailboxEncoder.encode(name);
  }

  private static String fromUtf7(String spelled) {
    try {
      return BASE64MailboxDecoder.decode(spelled);
    } catch (RuntimeException malformed) {
      return "";
    }
  }
}
