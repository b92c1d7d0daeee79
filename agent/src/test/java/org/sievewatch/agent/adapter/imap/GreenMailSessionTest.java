package org.sievewatch.agent.adapter.imap;

import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import java.time.Clock;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;

class GreenMailSessionTest extends SessionContract {
  private static final GreenMail GREENMAIL = new GreenMail(new ServerSetup(0, "127.0.0.1", "imap"));
  private static int users;

  @BeforeAll
  static void start() {
    GREENMAIL.start();
  }

  @AfterAll
  static void stop() {
    GREENMAIL.stop();
  }

  @Override
  ImapServer newAccount() {
    String user = "user" + ++users;
    GREENMAIL.setUser(user + "@example.org", user, "secret");
    String imap = Sessions.plain(GREENMAIL.getImap().getPort()) + ", user = '" + user + "'";
    return new ImapServer(Sessions.account(imap), () -> "secret", Clock.systemUTC());
  }
}
