package org.sievewatch.agent.service.suggest;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Header;

/**
 * Reads a header's traits. Senders write these fields, so only plain names are taken from them.
 *
 * @param automatic whether a program seems to have sent the message
 */
record HeaderTraits(Set<Trait> traits, boolean automatic) {
  /** After List-Id (RFC 2919): those of ezmlm and Yahoo, SmartList, RFC 2369, Mailman and fml. */
  static final List<String> LIST_FIELDS =
      List.of("List-Id", "Mailing-List", "X-Mailing-List", "List-Post", "X-BeenThere", "X-ML-Name");

  static final Set<String> FIELDS =
      Stream.concat(
              LIST_FIELDS.stream(),
              Stream.of(
                  "From",
                  "To",
                  "Cc",
                  "Subject",
                  "Date",
                  "Auto-Submitted",
                  "Precedence",
                  "List-Unsubscribe"))
          .map(name -> name.toLowerCase(Locale.ROOT))
          .collect(Collectors.toUnmodifiableSet());

  private static final int MOST_RECIPIENTS = 50;
  private static final int MOST_TAGS = 3;
  private static final int LONGEST_FIELD = 1000;
  private static final String PLAIN_ADDRESS = "[\\w.+='#%&!~/-]{1,64}+@[a-z0-9][a-z0-9.-]{0,254}+";
  private static final Pattern ADDRESS = Pattern.compile(PLAIN_ADDRESS);
  private static final Pattern LIST_NAME =
      Pattern.compile("(?:^|(?=<))<?[a-z0-9][\\w.+=@/-]{0,254}+>?$");
  // What stands before the address keeps dev@example.org from matching webdev@example.org.
  private static final Pattern LIST_ADDRESS =
      Pattern.compile("(?:^|list |contact |mailto:|<)" + PLAIN_ADDRESS);
  private static final Pattern TAG = Pattern.compile("\\[\\p{L}[\\p{L}\\p{M}\\d _./:&+-]{1,40}+]");
  private static final Pattern SERIAL_NUMBER = Pattern.compile("\\d{3}");
  private static final Pattern ROBOT =
      Pattern.compile(
          "no[._-]?reply|not[._-]?reply|notif|newsletter|daemon|mailer|robot|rss|bounce|^(?:news|alerts?|billing|invoices?|receipts?|orders?|updates?|cron)[@+._-]");

  static HeaderTraits of(Header header) {
    Set<Trait> traits = new LinkedHashSet<>();
    for (String field : LIST_FIELDS) {
      list(field, text(header, field)).ifPresent(traits::add);
    }
    Optional<String> sender = addresses(header, "From").findFirst();
    sender.ifPresent(
        from -> {
          traits.add(new Trait(Trait.Kind.SENDER, "From", from));
          traits.add(new Trait(Trait.Kind.DOMAIN, "From", from.substring(from.indexOf('@') + 1)));
        });
    Stream.concat(addresses(header, "To"), addresses(header, "Cc"))
        .limit(MOST_RECIPIENTS)
        .forEach(to -> traits.add(new Trait(Trait.Kind.RECIPIENT, "To", to)));
    TAG.matcher(text(header, "Subject"))
        .results()
        .map(MatchResult::group)
        .filter(tag -> !SERIAL_NUMBER.matcher(tag).find())
        .limit(MOST_TAGS)
        .forEach(tag -> traits.add(new Trait(Trait.Kind.TAG, "Subject", tag)));
    boolean automatic =
        header.has("List-Unsubscribe")
            || text(header, "Auto-Submitted").startsWith("auto")
            || Set.of("bulk", "list", "junk").contains(text(header, "Precedence"))
            || sender
                .filter(from -> ROBOT.matcher(from.substring(0, from.indexOf('@') + 1)).find())
                .isPresent();
    return new HeaderTraits(traits, automatic);
  }

  private static Optional<Trait> list(String field, String value) {
    boolean named = field.equals("List-Id") || field.equals("X-ML-Name");
    Matcher found = (named ? LIST_NAME : LIST_ADDRESS).matcher(value);
    if (!found.find()) {
      return Optional.empty();
    }
    boolean alone = found.group().equals(value) && !value.startsWith("<");
    return Optional.of(
        new Trait(alone ? Trait.Kind.LIST_ALONE : Trait.Kind.LIST, field, found.group()));
  }

  private static Stream<String> addresses(Header header, String field) {
    return header.addresses(field).stream()
        .map(address -> address.all().toLowerAscii().toString())
        .filter(address -> ADDRESS.matcher(address).matches());
  }

  private static String text(Header header, String field) {
    return header
        .first(field)
        .map(Field::decoded)
        .filter(value -> value.length() <= LONGEST_FIELD)
        .map(value -> value.toLowerAscii().toString())
        .orElse("");
  }
}
