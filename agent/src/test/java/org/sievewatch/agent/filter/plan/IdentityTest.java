package org.sievewatch.agent.filter.plan;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.ports.FetchedMessage;

class IdentityTest {
  private static final String HEADER =
      "Message-ID: <1@x>\r\nDate: Tue, 3 Feb 2026 09:59:00 +0000\r\nFrom: a@x\r\nSubject: one two\r\n";
  private static final Instant RECEIVED = Instant.ofEpochSecond(1_770_000_000);

  private static String identity(
      String header, Instant received, long size, String serverId, boolean exactSize) {
    FetchedMessage fetched =
        new FetchedMessage(1, List.of(), received, size, serverId, header.getBytes(UTF_8));
    return Identity.snapshot(
            fetched, Identity.header(fetched), exactSize, new MessageRef("INBOX", 1, 1), 2)
        .identity();
  }

  /** Identities are stored, so a change here would make every filed message a stranger. */
  @Test
  void staysWhatItHasAlwaysBeen() {
    assertThat(identity(HEADER, RECEIVED, 120, "", true)).isEqualTo("h-mKiIyDXjLKcw83jXASe:120");
    assertThat(identity(HEADER, RECEIVED, 120, "", false)).isEqualTo("h-mKiIyDXjLKcw83jXASe");
    assertThat(identity(HEADER, RECEIVED, 120, "42", true)).isEqualTo("s42");
  }

  @Test
  void doesNotDependOnWhatElseWasFetched() {
    String whole =
        "Received: by mx\r\n" + HEADER.replace("one two", "one\r\n two") + "To: b@x\r\n\r\n";
    assertThat(identity(whole, RECEIVED, 120, "", true))
        .isEqualTo(identity(HEADER, RECEIVED, 120, "", true));
  }

  @Test
  void tellsApartWhatDiffersInAnyPart() {
    assertThat(
            List.of(
                identity(HEADER, RECEIVED, 120, "", true),
                identity(HEADER, RECEIVED, 121, "", true),
                identity(HEADER, RECEIVED.plusSeconds(1), 120, "", true),
                identity(HEADER.replace("<1@", "<2@"), RECEIVED, 120, "", true),
                identity(HEADER.replace("09:59", "09:58"), RECEIVED, 120, "", true),
                identity(HEADER.replace("a@x", "b@x"), RECEIVED, 120, "", true),
                identity(HEADER.replace("two", "too"), RECEIVED, 120, "", true)))
        .doesNotHaveDuplicates();
  }
}
