package org.sievewatch.agent.adapter.smtp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeUtility;
import jakarta.mail.internet.ParameterList;
import jakarta.mail.internet.ParseException;
import java.io.UnsupportedEncodingException;
import java.nio.charset.Charset;
import java.util.Collections;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;

/**
 * Encodes header fields that hold eight-bit text (RFC 2047, RFC 2231). One character is one octet.
 */
final class SevenBitFields {
  private static final Set<String> ADDRESSES =
      Set.of("from", "sender", "reply-to", "to", "cc", "bcc");

  private SevenBitFields() {}

  static boolean isEightBit(String octets) {
    return octets.chars().anyMatch(octet -> octet > 127);
  }

  /**
   * The field with its line end. One that cannot be encoded, such as an address, stays as it is.
   */
  static String encoded(String field) {
    int colon = field.indexOf(':');
    if (colon < 0 || !isEightBit(field)) {
      return field;
    }
    String name = field.substring(0, colon);
    String value = MimeUtility.unfold(text(field.substring(colon + 1))).strip();
    try {
      String line = name + ": " + encoded(name.strip().toLowerCase(Locale.ROOT), value);
      return isEightBit(line) ? field : line + "\r\n";
    } catch (ParseException | UnsupportedEncodingException malformed) {
      return field;
    }
  }

  private static String encoded(String name, String value)
      throws ParseException, UnsupportedEncodingException {
    int used = name.length() + 2;
    if (ADDRESSES.contains(name)) {
      InternetAddress[] addresses = InternetAddress.parseHeader(value, false);
      for (InternetAddress address : addresses) {
        address.setPersonal(address.getPersonal(), "UTF-8");
      }
      return Objects.requireNonNullElse(InternetAddress.toString(addresses, used), "");
    }
    int semicolon = value.indexOf(';');
    if (semicolon > 0 && (name.equals("content-type") || name.equals("content-disposition"))) {
      ParameterList parameters = new ParameterList(value.substring(semicolon));
      for (String parameter : Collections.list(parameters.getNames())) {
        parameters.set(parameter, parameters.get(parameter), "UTF-8");
      }
      return value.substring(0, semicolon) + parameters.toString(used + semicolon);
    }
    return MimeUtility.fold(
        used, MimeUtility.encodeText(MimeUtility.decodeText(value), "UTF-8", "B"));
  }

  /** RFC 6532 allows only UTF-8, but older programs wrote their own encoding. */
  private static String text(String octets) {
    byte[] bytes = octets.getBytes(ISO_8859_1);
    String text = new String(bytes, UTF_8);
    return text.indexOf('\uFFFD') < 0 ? text : new String(bytes, Charset.forName("windows-1252"));
  }
}
