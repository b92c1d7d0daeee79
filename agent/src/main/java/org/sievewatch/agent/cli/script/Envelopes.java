package org.sievewatch.agent.cli.script;

import java.util.Optional;
import java.util.stream.Stream;
import org.sievewatch.config.Account;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;

/** The envelope, as the topmost trace fields tell it. */
final class Envelopes {
  private Envelopes() {}

  static Envelope of(Message message, Optional<Account> account) {
    String to =
        Stream.concat(
                account.flatMap(Account::envelopeToHeader).stream(),
                Stream.of("x-original-to", "envelope-to", "delivered-to"))
            .flatMap(name -> address(message, name).stream())
            .findFirst()
            .orElse(account.map(Account::address).orElse(null));
    return new Envelope(address(message, "return-path").orElse(null), to);
  }

  private static Optional<String> address(Message message, String name) {
    return message
        .firstRaw(name)
        .map(
            raw ->
                Address.parseList(raw).stream()
                    .findFirst()
                    .map(a -> a.all().toString())
                    .orElse(""));
  }
}
