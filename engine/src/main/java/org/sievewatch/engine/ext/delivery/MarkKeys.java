package org.sievewatch.engine.ext.delivery;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Mark;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.ScriptRun;

/** Marks whose keys are a kind and a hash. The state keeps them, so their form must not change. */
final class MarkKeys {
  /** A longer time counts as this one: ten years. */
  static final long MAX_SECONDS = 3650L * 86_400;

  private static final int KEY_OCTETS = 16;

  private MarkKeys() {}

  /** Each part is counted, so that no two lists have one key. Null is an absent part. */
  static Mark of(ScriptRun run, long seconds, String kind, @Nullable Octets... parts) {
    MessageDigest digest = sha256();
    for (Octets part : parts) {
      digest.update(
          (part == null ? "-" : part.length() + ":" + part.latin1()).getBytes(ISO_8859_1));
      run.spend(part == null ? 0 : part.length());
    }
    return new Mark(
        kind + ":" + HexFormat.of().formatHex(digest.digest(), 0, KEY_OCTETS),
        run.surroundings().clock().instant().plusSeconds(Math.min(seconds, MAX_SECONDS)));
  }

  private static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException everyJavaHasIt) {
      throw new IllegalStateException(everyJavaHasIt);
    }
  }
}
