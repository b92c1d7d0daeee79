package org.sievewatch.engine.ext;

import java.util.HexFormat;
import java.util.List;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;

/** {@code ${hex:40}} and {@code ${unicode:263A}} in strings (RFC 5228 §2.4.2.4). */
final class EncodedCharacterExtension implements Extension {
  @Override
  public String capability() {
    return "encoded-character";
  }

  @Override
  public void register(Registry registry) {
    registry.decodeStrings(EncodedCharacterExtension::decode);
  }

  private static Octets decode(Octets string) {
    String text = string.latin1();
    StringBuilder decoded = new StringBuilder();
    int done = 0;
    for (int open = text.indexOf("${"); open >= 0; open = text.indexOf("${", open + 2)) {
      boolean hex = text.regionMatches(true, open, "${hex:", 0, 6);
      if (!hex && !text.regionMatches(true, open, "${unicode:", 0, 10)) {
        continue;
      }
      int start = text.indexOf(':', open) + 1;
      int close = start;
      while (close < text.length()
          && (HexFormat.isHexDigit(text.charAt(close))
              || " \t\r\n".indexOf(text.charAt(close)) >= 0)) {
        close++;
      }
      List<String> numbers = List.of(text.substring(start, close).strip().split("\\s+"));
      if (text.startsWith("}", close)
          && numbers.stream().allMatch(n -> !n.isEmpty() && (!hex || n.length() <= 2))) {
        decoded.append(text, done, open);
        for (String number : numbers) {
          decoded.append(
              hex ? Character.toString(HexFormat.fromHexDigits(number)) : character(number));
        }
        done = close + 1;
      }
    }
    return Octets.ofLatin1(decoded.append(text, done, text.length()).toString());
  }

  private static String character(String digits) {
    int c = 0;
    for (int i = 0; i < digits.length() && c <= Character.MAX_CODE_POINT; i++) {
      c = c * 16 + HexFormat.fromHexDigit(digits.charAt(i));
    }
    if (c > Character.MAX_CODE_POINT || Character.getType(c) == Character.SURROGATE) {
      throw new Fault(
          Fault.quote(digits) + " is no Unicode character", "use 0 to D7FF, or E000 to 10FFFF");
    }
    return Octets.of(Character.toString(c)).latin1();
  }
}
