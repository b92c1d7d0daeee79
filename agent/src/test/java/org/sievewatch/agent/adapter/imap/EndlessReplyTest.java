package org.sievewatch.agent.adapter.imap;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.model.ServerFailure;
import org.sievewatch.agent.ports.MailSession;
import org.sievewatch.agent.testing.EndlessServer;

/** A server that is never silent and never done. */
class EndlessReplyTest {
  private static final String GREETING = "* PREAUTH [CAPABILITY IMAP4rev1] hello\r\n";
  private static final String CHATTER = "* OK " + "still here ".repeat(100) + "\r\n";

  static Stream<Arguments> replies() {
    return Stream.of(
        Arguments.of("", CHATTER, 10, "1s", "times `timeout`"),
        Arguments.of("* 1 FETCH (BODY[] {9000000}\r\n", "x", 10, "1s", "times `timeout`"),
        Arguments.of("", CHATTER, 0, "20s", "64 MiB"));
  }

  @ParameterizedTest(name = "{index}")
  @MethodSource("replies")
  void isGivenUp(String start, String text, int pauseMillis, String timeout, String said)
      throws IOException {
    try (EndlessServer server = new EndlessServer(GREETING + start, text, pauseMillis);
        MailSession session =
            Sessions.connect(
                Sessions.account(Sessions.plain(server.port()), "timeout = '" + timeout + "'"),
                "x")) {
      assertThatThrownBy(() -> session.open("INBOX").get())
          .isInstanceOf(ServerFailure.class)
          .hasMessageContainingAll("did not end", said);
    }
  }
}
