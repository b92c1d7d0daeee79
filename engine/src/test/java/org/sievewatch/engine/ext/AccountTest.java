package org.sievewatch.engine.ext;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Clock;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.testing.Sieve;

/** What scripts learn from the account and the envelope. */
class AccountTest {
  private static final String REQUIRE =
      """
      require ["fileinto", "imap4flags", "mailbox", "special-use", "mailboxid", "mboxmetadata",
               "servermetadata", "variables", "environment", "envelope", "relational"];
      """;

  private static final class Account implements Surroundings {
    @Override
    public Clock clock() {
      return Sieve.EMPTY.clock();
    }

    @Override
    public String mailbox() {
      return "Archive";
    }

    @Override
    public List<String> flags() {
      return List.of("\\Seen", "$Old");
    }

    @Override
    public boolean mailboxExists(String name) {
      if (name.equals("Down")) {
        throw new Unavailable("the server is down", null);
      }
      return name.equals("Spam");
    }

    @Override
    public boolean hasSpecialUse(String mailbox, String attribute) {
      return attribute.equals("\\Junk") && (mailbox == null || mailbox.equals("Spam"));
    }

    @Override
    public boolean mailboxIdExists(String id) {
      return id.startsWith("F");
    }

    @Override
    public Optional<String> metadata(String mailbox, String entry) {
      return entry.endsWith("/note")
          ? Optional.of(mailbox == null ? "server" : mailbox)
          : Optional.empty();
    }

    @Override
    public Optional<String> environment(String item) {
      return item.equals("host") ? Optional.of("h.example") : Optional.empty();
    }
  }

  private static Outcome run(String script) {
    return Sieve.run(REQUIRE + script, Sieve.MESSAGE, new Account());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      mailboxexists "Spam" | true
      mailboxexists ["Spam", "Ham"] | false
      specialuse_exists "\\\\Junk" | true
      specialuse_exists "INBOX" "\\\\Junk" | false
      specialuse_exists "Spam" ["\\\\Junk", "\\\\Trash"] | false
      mailboxidexists ["F1", "F-2"] | true
      mailboxidexists "F 1" | false
      metadata "Spam" "/private/note" "spam" | true
      metadata :contains "Spam" "/private/other" "" | false
      metadataexists "Spam" ["/private/note", "/shared/note"] | true
      metadataexists "Spam" "/private/*/note" | false
      servermetadata :matches "/shared/note" "serv*" | true
      servermetadataexists ["/shared/note", "/shared/other"] | false
      environment "host" "h.example" | true
      hasflag "\\\\seen" | true
      """)
  void answers(String test, boolean holds) {
    assertThat(Sieve.spell(run("if " + test + " { discard; }")))
        .isEqualTo(holds ? "discard" : "keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      setflag "a"; | keep +a
      addflag "$old a"; | keep +a
      removeflag "$Old b"; | keep -$Old
      setflag "a"; removeflag "$Old"; | keep +a -$Old
      removeflag "$Old"; addflag "$old"; | keep
      removeflag "$Old"; fileinto :flags "b" "A"; keep :flags "$Old"; | fileinto A +b -$Old; keep +$Old
      removeflag "v" "$Old"; | keep
      keep; fileinto "INBOX"; fileinto "Archive"; | keep; fileinto INBOX
      """)
  void aDeliveredMessageHasFlagsAndAFolder(String script, String actions) {
    assertThat(Sieve.spell(run(script))).isEqualTo(actions);
  }

  @Test
  void aDestinationSaysHowItWasChosen() {
    assertThat(
            run("fileinto :specialuse \"\\\\Junk\" \"A\"; fileinto :mailboxid \"F1\" \"B\"; set \"c\" \"C\"; fileinto \"${c}\";")
                .actions())
        .extracting(action -> ((Action.FileInto) action).destination())
        .containsExactly(
            new Destination("A", "\\Junk", null, false),
            new Destination("B", null, "F1", false),
            new Destination("C", null, null, true));
  }

  @Test
  void anAccountThatCannotAnswerIsNoScriptError() {
    assertThatThrownBy(() -> run("if mailboxexists \"Down\" {}")).isInstanceOf(Unavailable.class);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      '' | envelope :domain "from" "" | true
      '' | envelope :count "eq" "from" "0" | true
         | envelope :contains "from" "" | false
      <@relay.example,@b.example:a@example.com> | envelope "from" "a@example.com" | true
      MAILER-DAEMON | envelope "from" "mailer-daemon" | true
      MAILER-DAEMON | envelope :domain :contains "from" "" | false
      """)
  void theEnvelopeSender(String from, String test, boolean holds) {
    Outcome outcome =
        Sieve.program(REQUIRE + "if " + test + " { discard; }")
            .run(Message.of(new byte[0]), new Envelope(from, null), Sieve.EMPTY);
    assertThat(Sieve.spell(outcome)).isEqualTo(holds ? "discard" : "keep");
  }
}
