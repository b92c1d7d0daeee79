package org.sievewatch.agent.adapter.net;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class ExchangeLimitTest {
  private static final long SECOND = 1_000_000_000;

  @Test
  void aSlowLineHasTimeForAsLongAsWhatComesWasAskedFor() throws IOException {
    ExchangeLimit limit = new ExchangeLimit(1000);
    limit.allowLongReplies();
    for (int second = 0; second < 3600; second++) {
      limit.beforeRead();
      limit.afterRead(1500, SECOND);
    }
    limit.dropEarned();
    assertThatThrownBy(limit::beforeRead).isInstanceOf(EndlessReply.class);
    limit.restart();
    limit.beforeRead();
  }
}
