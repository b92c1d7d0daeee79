package org.sievewatch.benchmarks;

import jakarta.mail.Header;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeUtility;
import jakarta.mail.util.SharedByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.apache.jsieve.SieveContext;
import org.apache.jsieve.mail.Action;
import org.apache.jsieve.mail.MailAdapter;
import org.apache.jsieve.mail.SieveMailException;
import org.jspecify.annotations.Nullable;

/**
 * A message for jSieve, which parses none itself. To be fair to it, the body is not copied, and
 * each field and the text are decoded only once.
 */
final class JakartaMail implements MailAdapter {
  private static final Session SESSION = Session.getInstance(new Properties());

  static {
    // Else Jakarta Mail searches the class path for each message, which is not jSieve's fault.
    System.setProperty(
        "jakarta.mail.util.StreamProvider", "org.eclipse.angus.mail.util.MailStreamProvider");
  }

  private final MimeMessage message;
  private final int size;
  private final List<Action> actions = new ArrayList<>();
  private final Map<String, List<String>> decoded = new HashMap<>();
  private @Nullable String lowerText;

  private record Mailbox(String address) implements MailAdapter.Address {
    @Override
    public String getLocalPart() {
      return address.substring(0, address.lastIndexOf('@'));
    }

    @Override
    public String getDomain() {
      return address.substring(address.lastIndexOf('@') + 1);
    }
  }

  private interface Reading<T> {
    T get() throws MessagingException, IOException;
  }

  JakartaMail(byte[] octets) throws MessagingException {
    message = new MimeMessage(SESSION, new SharedByteArrayInputStream(octets));
    size = octets.length;
  }

  private static <T> T read(Reading<T> reading) throws SieveMailException {
    try {
      return reading.get();
    } catch (MessagingException | IOException e) {
      throw new SieveMailException(e);
    }
  }

  @Override
  public List<String> getHeader(String name) throws SieveMailException {
    List<String> values = decoded.get(name);
    if (values == null) {
      values = new ArrayList<>();
      for (String raw :
          read(() -> Objects.requireNonNullElse(message.getHeader(name), new String[0]))) {
        values.add(read(() -> MimeUtility.decodeText(MimeUtility.unfold(raw))));
      }
      decoded.put(name, values);
    }
    return values;
  }

  @Override
  public List<String> getMatchingHeader(String name) throws SieveMailException {
    return getHeader(name);
  }

  @Override
  public List<String> getHeaderNames() throws SieveMailException {
    return Collections.list(read(message::getAllHeaders)).stream().map(Header::getName).toList();
  }

  @Override
  public MailAdapter.Address[] parseAddresses(String name) throws SieveMailException {
    String list = Objects.requireNonNullElse(read(() -> message.getHeader(name, ",")), "");
    InternetAddress[] parsed = read(() -> InternetAddress.parseHeader(list, false));
    MailAdapter.Address[] addresses = new MailAdapter.Address[parsed.length];
    Arrays.setAll(addresses, i -> new Mailbox(parsed[i].getAddress()));
    return addresses;
  }

  @Override
  public boolean isInBodyText(List<String> phrases) throws SieveMailException {
    if (lowerText == null) {
      lowerText = read(message::getContent).toString().toLowerCase(Locale.ROOT);
    }
    String text = lowerText;
    return phrases.stream().anyMatch(phrase -> text.contains(phrase.toLowerCase(Locale.ROOT)));
  }

  @Override
  public boolean isInBodyRaw(List<String> phrases) {
    throw new UnsupportedOperationException("no benchmark uses :raw");
  }

  @Override
  public boolean isInBodyContent(List<String> types, List<String> phrases) {
    throw new UnsupportedOperationException("no benchmark uses :content");
  }

  @Override
  public String getContentType() throws SieveMailException {
    return read(message::getContentType);
  }

  @Override
  public int getSize() {
    return size;
  }

  @Override
  public List<Action> getActions() {
    return actions;
  }

  @Override
  public void addAction(Action action) {
    actions.add(action);
  }

  @Override
  public void executeActions() {}

  @Override
  public void setContext(SieveContext context) {}
}
