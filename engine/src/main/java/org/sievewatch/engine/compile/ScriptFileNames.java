package org.sievewatch.engine.compile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * Maps a script's name (RFC 5804 §1.6) to the name of a file. The result is ASCII, one level, not
 * hidden, and allowed on every system and in every locale.
 */
public final class ScriptFileNames {
  public static final String SUFFIX = ".sieve";

  /** Characters in a name. */
  public static final int LONGEST_NAME = 128;

  /** Most file systems allow 255 bytes, and some encrypted ones 143. */
  private static final int LONGEST_STEM = 128;

  private static final String SHORTENED = "%%";
  private static final HexFormat HEX = HexFormat.of().withUpperCase();
  private static final Pattern WINDOWS_DEVICE =
      Pattern.compile("(?i)(con|prn|aux|nul|com\\d|lpt\\d) *(\\..*)?");

  private ScriptFileNames() {}

  public static boolean isValid(String name) {
    return !name.isEmpty()
        && name.codePointCount(0, name.length()) <= LONGEST_NAME
        && name.codePoints()
            .noneMatch(
                c ->
                    Character.isISOControl(c)
                        || c == 0x2028
                        || c == 0x2029
                        || Character.getType(c) == Character.SURROGATE);
  }

  /** Writes each unsafe byte as {@code %XX}. A result that is too long ends in a hash instead. */
  public static String fileName(String name) {
    byte[] octets = name.getBytes(UTF_8);
    // An include of "a.sieve" also finds the script "a", so that name needs a file of its own.
    int suffix = name.endsWith(SUFFIX) ? octets.length - SUFFIX.length() : -1;
    boolean unsafeStart = name.matches("(?s)[-. ].*") || WINDOWS_DEVICE.matcher(name).matches();
    StringBuilder stem = new StringBuilder();
    for (int i = 0; i < octets.length; i++) {
      if (isSafe(octets[i]) && i != suffix && !(i == 0 && unsafeStart)) {
        stem.append((char) octets[i]);
      } else {
        stem.append('%').append(HEX.toHexDigits(octets[i]));
      }
    }
    return stem.length() <= LONGEST_STEM
        ? stem + SUFFIX
        : stem.substring(0, LONGEST_STEM / 2) + SHORTENED + hash(octets) + SUFFIX;
  }

  /** Whether the script's name cannot be read back from this file name. */
  public static boolean isShortened(String fileName) {
    return fileName.contains(SHORTENED);
  }

  /** The reverse of {@link #fileName}. A file that a person has named is taken as it is written. */
  public static String scriptName(String fileName) {
    String stem =
        fileName.endsWith(SUFFIX)
            ? fileName.substring(0, fileName.length() - SUFFIX.length())
            : fileName;
    try {
      String decoded = URLDecoder.decode(stem.replace("+", "%2B"), UTF_8);
      return isValid(decoded) && fileName(decoded).equals(fileName) ? decoded : stem;
    } catch (IllegalArgumentException notEncoded) {
      return stem;
    }
  }

  private static boolean isSafe(byte octet) {
    return octet > 0 && (Character.isLetterOrDigit(octet) || " -_.,+=@()".indexOf(octet) >= 0);
  }

  private static String hash(byte[] octets) {
    try {
      return HEX.formatHex(MessageDigest.getInstance("SHA-256").digest(octets), 0, 16);
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
