package org.sievewatch.junit.api;

import com.icegreen.greenmail.Managers;
import com.icegreen.greenmail.server.AbstractServer;
import com.icegreen.greenmail.server.ProtocolHandler;
import com.icegreen.greenmail.smtp.SmtpConnection;
import com.icegreen.greenmail.smtp.SmtpHandler;
import com.icegreen.greenmail.smtp.SmtpManager;
import com.icegreen.greenmail.smtp.SmtpServer;
import com.icegreen.greenmail.smtp.SmtpState;
import com.icegreen.greenmail.smtp.commands.SmtpCommand;
import com.icegreen.greenmail.smtp.commands.SmtpCommandRegistry;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.ServerSetup;
import java.net.Socket;
import java.util.HashMap;
import java.util.Map;

/**
 * GreenMail takes eight-bit mail, but does not announce 8BITMIME (RFC 6152). sievewatch would then
 * refuse to redirect such a message, and a test would fail where a real account works.
 */
final class EightBitGreenMail extends GreenMail {
  EightBitGreenMail(ServerSetup imap, ServerSetup smtp) {
    super(new ServerSetup[] {imap, smtp});
  }

  @Override
  protected Map<String, AbstractServer> createServices(ServerSetup[] setups, Managers shared) {
    Map<String, AbstractServer> servers = new HashMap<>(super.createServices(setups, shared));
    servers.computeIfPresent(
        ServerSetup.PROTOCOL_SMTP,
        (protocol, usual) ->
            new SmtpServer(usual.getServerSetup(), shared) {
              @Override
              protected ProtocolHandler createProtocolHandler(Socket client) {
                return new SmtpHandler(new Commands(), shared.getSmtpManager(), client);
              }
            });
    return servers;
  }

  private static final class Commands extends SmtpCommandRegistry {
    @Override
    public SmtpCommand getCommand(String name) {
      return name.equalsIgnoreCase("EHLO") ? new Ehlo() : super.getCommand(name);
    }
  }

  private static final class Ehlo extends SmtpCommand {
    @Override
    public void execute(SmtpConnection client, SmtpState state, SmtpManager manager, String line) {
      client.setHeloName(line.substring("EHLO".length()).strip());
      state.clearMessage();
      client.send("250-localhost\r\n250-8BITMIME\r\n250-SMTPUTF8\r\n250 AUTH PLAIN LOGIN");
    }
  }
}
