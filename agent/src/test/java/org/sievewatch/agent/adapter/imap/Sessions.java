package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.FetchedMessage;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.agent.ports.MailReader.Criteria;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;

/** Short ways to open and use a session. */
final class Sessions {
  static final Instant RECEIVED = Instant.parse("2026-03-02T09:05:07Z");

  private Sessions() {}

  /** {@code imap} holds keys of that table, and {@code more} keys of the account. */
  static Account account(String imap, String... more) {
    String toml =
        "[accounts.t]\naddress = 'me@example.org'\nscript = 'f.sieve'\n"
            + String.join("\n", more)
            + "\nimap = { password = 'unused', "
            + imap
            + " }\n";
    return Configuration.parse(toml, Path.of("").toAbsolutePath()).accounts().get(0);
  }

  static String plain(int port) {
    return "host = '127.0.0.1', security = 'none', port = " + port;
  }

  static MailSession connect(Account account, String password) {
    return new ImapServer(account, () -> password, Clock.systemUTC()).connect();
  }

  static Content content(String octets) {
    return new Content() {
      @Override
      public long size() {
        return octets.length();
      }

      @Override
      public InputStream open() {
        return new ByteArrayInputStream(octets.getBytes(ISO_8859_1));
      }
    };
  }

  static List<Long> range(long first, long last) {
    return LongStream.rangeClosed(first, last).boxed().toList();
  }

  static List<Long> all(MailSession session) {
    return session.search(1, MailReader.LAST, Criteria.ALL).get();
  }

  static List<Long> uids(List<FetchedMessage> messages) {
    return messages.stream().map(FetchedMessage::uid).toList();
  }

  static String header(FetchedMessage message) {
    return new String(message.header(), ISO_8859_1);
  }

  /** The messages that were read to their end; fails if any stream is opened twice or left open. */
  static Map<Long, String> download(MailSession session, Map<Long, Long> sizes) {
    Set<Long> opened = new HashSet<>();
    Map<Long, String> closed = new HashMap<>();
    Set<Long> complete =
        session.download(
            sizes,
            uid -> {
              assertThat(opened.add(uid)).as("first opening of %d", uid).isTrue();
              return new ByteArrayOutputStream() {
                @Override
                public void close() {
                  closed.put(uid, toString(ISO_8859_1));
                }
              };
            });
    assertThat(closed.keySet()).isEqualTo(opened).containsAll(complete);
    closed.keySet().retainAll(complete);
    return closed;
  }

  /** A message of exactly this size, in which no two lines are alike. */
  static String sized(int size) {
    StringBuilder text = new StringBuilder("Subject: large\r\n\r\n");
    for (int line = 0; text.length() < size - 100; line++) {
      text.append(line).append(" of the body, and a few more words\r\n");
    }
    return text.append("x".repeat(size - text.length() - 2)).append("\r\n").toString();
  }

  static ServerFailure failure(Runnable call) {
    return org.junit.jupiter.api.Assertions.assertThrows(ServerFailure.class, call::run);
  }
}
