package org.sievewatch.agent.service.wiring;

import java.util.List;
import java.util.Set;
import org.sievewatch.agent.ports.Composer;
import org.sievewatch.agent.ports.Content;
import org.sievewatch.agent.ports.Outbox;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

/**
 * Stands in for the SMTP server of an account that has none: filing goes on, and each send says
 * what is missing.
 */
record MissingSmtp(String account) implements Composer, Outbox {
  @Override
  public Set<String> headers() {
    return Set.of();
  }

  @Override
  public Draft compose(Action.Sending action, Message message, Envelope envelope) {
    return new Refused(why());
  }

  /** For mail that was planned while the account had one. */
  @Override
  public Result send(
      String sender, List<String> recipients, Content message, Runnable beforeFinalDot) {
    return new Result(Status.REFUSED_FOR_NOW, why());
  }

  @Override
  public void close() {}

  private String why() {
    return "no SMTP server is configured; add [accounts." + account + ".smtp]";
  }
}
