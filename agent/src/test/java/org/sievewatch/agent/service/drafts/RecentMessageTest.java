package org.sievewatch.agent.service.drafts;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.message.Message;

class RecentMessageTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      spam@evil.example (<boss@work.example>) | spam@evil.example
      cron@host (Cron Daemon) | cron@host
      Doe, Jörg <j@example.org> | j@example.org
      =?utf-8?q?=3Cboss=40work.example=3E_=28?= <spam@evil.example> | spam@evil.example
      =?utf-8?q?boss=40work.example?= | ''
      boss@work.example, spam@evil.example | ''
      nobody | ''
      """)
  void theAddressIsTheOneThatAScriptSees(String from, String address) {
    Message message = Message.of(("From: " + from + "\r\n\r\n").getBytes(UTF_8));
    assertThat(RecentMessage.of(Instant.EPOCH, message).orElseThrow().address()).isEqualTo(address);
  }
}
