package org.sievewatch.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.icegreen.greenmail.junit5.GreenMailExtension;
import com.icegreen.greenmail.user.GreenMailUser;
import com.icegreen.greenmail.util.GreenMailUtil;
import com.icegreen.greenmail.util.ServerSetupTest;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class FileMyMailTest {
  @RegisterExtension
  final GreenMailExtension server = new GreenMailExtension(ServerSetupTest.IMAP.dynamicPort());

  @Test
  void itPreviewsOldMailAndFilesWhatComesOnceItIsWatching(@TempDir Path temp) throws Exception {
    GreenMailUser me = server.setUser("me@example.org", "secret");
    me.deliver(GreenMailUtil.newMimeMessage("Subject: old\r\n\r\nText\r\n"));
    Files.writeString(temp.resolve("filter.sieve"), "require \"fileinto\"; fileinto \"Read\";");
    Path config =
        Files.writeString(
            temp.resolve("config.toml"),
            """
            state = "state.db"
            [accounts.home]
            address = "me@example.org"
            script = "filter.sieve"
            poll = "1s"
            imap = { host = "127.0.0.1", port = %d, security = "none", password = "secret" }
            """
                .formatted(server.getImap().getPort()));
    ByteArrayOutputStream said = new ByteArrayOutputStream();
    InputStream enterAfterOneMessage =
        new InputStream() {
          @Override
          public int read() {
            me.deliver(GreenMailUtil.newMimeMessage("Subject: new\r\n\r\nText\r\n"));
            await()
                .atMost(Duration.ofMinutes(1))
                .until(() -> said.toString(UTF_8).contains("Done"));
            return '\n';
          }
        };

    InputStream usualIn = System.in;
    PrintStream usualOut = System.out;
    System.setIn(enterAfterOneMessage);
    System.setOut(new PrintStream(said, true, UTF_8));
    try {
      FileMyMail.main(new String[] {config.toString()});
    } finally {
      System.setIn(usualIn);
      System.setOut(usualOut);
    }
    assertThat(said.toString(UTF_8))
        .containsSubsequence(
            "Preview: \"old\": move to Read", "Watching.", "Done: \"new\": moved to Read")
        .doesNotContain("Done: \"old\"");
  }
}
