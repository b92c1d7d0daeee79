package org.sievewatch.agent.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.config.Account;
import org.sievewatch.config.Configuration;

/** What the tests of programs, webhooks and directories share. */
public final class OutletFixtures {
  private OutletFixtures() {}

  /** The account "home", with these keys. */
  public static Account account(Path folder, String keys) {
    String toml =
        """
        [accounts.home]
        address = 'me@example.org'
        script = 'f.sieve'
        imap = { host = '127.0.0.1', security = 'none', password = 'x' }
        """;
    return Configuration.parse(toml + keys, folder).accounts().get(0);
  }

  public static Content content(String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return content(bytes.length, () -> new ByteArrayInputStream(bytes));
  }

  /** Content that does something else when its first bytes have been read. */
  public static Content contentThen(String start, Callable<Integer> atItsEnd) {
    InputStream rest =
        new InputStream() {
          @Override
          public int read() throws IOException {
            try {
              return atItsEnd.call();
            } catch (Exception e) {
              throw new IOException(e.getMessage(), e);
            }
          }
        };
    return content(
        start.length(),
        () ->
            new java.io.SequenceInputStream(new ByteArrayInputStream(start.getBytes(UTF_8)), rest));
  }

  private static Content content(long size, Supplier<InputStream> stream) {
    return new Content() {
      @Override
      public long size() {
        return size;
      }

      @Override
      public InputStream open() {
        return stream.get();
      }
    };
  }
}
