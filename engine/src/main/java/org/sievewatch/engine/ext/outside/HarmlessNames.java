package org.sievewatch.engine.ext.outside;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.text.Normalizer;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.sievewatch.engine.runtime.Fault;

/** Turns a sender's text into names that are safe in any file system, and in a shell. */
final class HarmlessNames {
  private static final int MOST_OCTETS = 200;
  private static final int LONGEST_EXTENSION = 16;
  private static final int MOST_LEVELS = 8;

  /** Separators, what Windows refuses, controls, and marks that turn the text around. */
  private static final Pattern UNSAFE =
      Pattern.compile("[/\\\\:*?\"<>|\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]");

  /** A leading dot hides a file, and a dash makes it an option. Windows drops trailing dots. */
  private static final Pattern LEADING = Pattern.compile("^[-.~_\\s\\p{Zs}]+");

  private static final Pattern DEVICE =
      Pattern.compile("(?i)(CON|PRN|AUX|NUL|COM\\d|LPT\\d) *(\\..*)?");

  private HarmlessNames() {}

  /** One level, which keeps its extension. */
  static String file(String wanted) {
    String name = UNSAFE.matcher(Normalizer.normalize(wanted, Normalizer.Form.NFC)).replaceAll("_");
    name = withoutTrailing(LEADING.matcher(name).replaceFirst(""));
    if (name.isEmpty()) {
      return "unnamed";
    }
    return shortened(DEVICE.matcher(name).matches() ? "_" + name : name);
  }

  /** Levels with "/" between them. */
  static String subfolder(String wanted) {
    List<String> levels =
        Stream.of(wanted.split("/"))
            .filter(level -> !level.isBlank())
            .map(HarmlessNames::file)
            .toList();
    if (levels.size() > MOST_LEVELS) {
      throw new Fault(Fault.quote(wanted) + " has more than " + MOST_LEVELS + " levels");
    }
    return String.join("/", levels);
  }

  private static String withoutTrailing(String name) {
    int end = name.length();
    while (end > 0 && (name.charAt(end - 1) == '.' || name.charAt(end - 1) == ' ')) {
      end--;
    }
    return name.substring(0, end);
  }

  private static String shortened(String name) {
    if (name.getBytes(UTF_8).length <= MOST_OCTETS) {
      return name;
    }
    int dot = name.lastIndexOf('.');
    String extension =
        dot > 0 && name.length() - dot <= LONGEST_EXTENSION ? name.substring(dot) : "";
    CharBuffer stem = CharBuffer.wrap(name, 0, name.length() - extension.length());
    // The encoder stops before the first character that does not fit.
    UTF_8
        .newEncoder()
        .encode(stem, ByteBuffer.allocate(MOST_OCTETS - extension.getBytes(UTF_8).length), true);
    return withoutTrailing(name.substring(0, stem.position())) + extension;
  }
}
