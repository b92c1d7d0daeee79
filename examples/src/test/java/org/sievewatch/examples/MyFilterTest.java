package org.sievewatch.examples;

import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.sievewatch.junit.api.SievewatchExtension;

class MyFilterTest {
  @RegisterExtension
  final SievewatchExtension account =
      new SievewatchExtension()
          .script(Path.of("src/test/resources/filter.sieve"))
          .with("lists.blocked.senders_in", "Blocked");

  @Test
  void anInvoiceIsFiledAndForwarded() {
    var mail = account.deliver("shop@example.com", "Your invoice");
    mail.assertIn("Bills").assertFlags("\\Flagged").assertSentTo("accounts@example.net");
  }

  @Test
  void aDragBlocksTheSender() {
    account.deliver("pest@example.com", "An offer").dragTo("Blocked");
    account.deliver("pest@example.com", "Another offer").assertIn("Trash");
  }

  @Test
  void aLoginCodeGoesAfterAnHour() {
    var mail = account.deliver("shop@example.com", "Your login code").assertIn("INBOX");
    account.advance(Duration.ofHours(1));
    mail.assertIn("Trash");
  }
}
