package org.sievewatch.agent.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.angus.mail.imap.protocol.BASE64MailboxDecoder;
import org.eclipse.angus.mail.imap.protocol.BASE64MailboxEncoder;
import org.jspecify.annotations.Nullable;

/** Folder names as users read them, and as one server spells them (RFC 3501 §5.1.3). */
final class FolderNames {
  /** Names that the server has listed and that we would not write so, such as a bare "R&D". */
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
    boolean odd = !regular(name, offered).equals(spelled) || endsLikeLiteral(name);
    if (odd && !Syntax.hasControl(spelled)) {
      irregular.put(name, spelled);
    }
    return name;
  }

  /**
   * Why a name must not be sent; else null. A sender may choose it, and servers repeat it in a
   * refusal as it is: a line break would forge a reply, and a closing {5} would swallow the next.
   */
  @Nullable String objection(String name, boolean knownToExist) {
    if (Syntax.hasControl(name)) {
      return "a folder's name must not hold control characters";
    }
    return endsLikeLiteral(name) && !knownToExist && !irregular.containsKey(name)
        ? "a new folder's name must not end in a number in braces; create it in a mail program"
        : null;
  }

  private static boolean endsLikeLiteral(String name) {
    return name.endsWith("}") && name.substring(name.lastIndexOf('{') + 1).matches("\\d+}");
  }

  private static String regular(String name, Capabilities offered) {
    return offered.onlyRev2() && !Syntax.hasControl(name)
        ? Syntax.octets(name)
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
