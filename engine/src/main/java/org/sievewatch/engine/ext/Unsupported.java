package org.sievewatch.engine.ext;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.Vocabulary;
import org.sievewatch.engine.compile.Vocabulary.Refusal;

/** What other engines have and cannot work here, with what to use instead. */
final class Unsupported implements Vocabulary.Refusals {
  private static final String SMTP =
      "needs the SMTP session, which is over once mail is in a mailbox";

  /** The table is built only for a script that needs it. */
  private static final class Table {
    static final Map<String, Refusal> BY_CAPABILITY = new LinkedHashMap<>();

    static {
      add("ereject", SMTP, "use reject, or discard", "ereject");
      add("vnd.momentum.vctx", SMTP, "test a header that the server adds, or use envelope", "vctx");
      add("vnd.momentum.ec_action", SMTP, "use reject, discard or fileinto", "ec_action");
      add("vnd.momentum.ec_tarpit", SMTP, "remove it, and use discard or fileinto", "ec_tarpit");
      add("vnd.momentum.ec_disconnect", SMTP, "remove it, or use discard", "ec_disconnect");
      add("envelope-dsn", SMTP, "test the header fields instead");
      add("envelope-deliverby", SMTP, "test the header fields instead");
      add("redirect-dsn", SMTP, "use a plain redirect", ":notify", ":ret");
      add(
          "redirect-deliverby",
          SMTP,
          "use a plain redirect",
          ":bytimerelative",
          ":bytimeabsolute",
          ":bymode",
          ":bytrace");

      add("vnd.dovecot.environment", "is Dovecot's own", "use \"environment\" and its test");
      add("vnd.dovecot.duplicate", "is Dovecot's early form of duplicate", "require \"duplicate\"");
      add("vnd.dovecot.report", "is Dovecot's own", "use redirect", "report");
      add(
          "vnd.cyrus.jmapquery",
          "searches the index of a Cyrus server",
          "use header, address and body",
          "jmapquery");
      add(
          "vnd.cyrus.imip",
          "changes calendars on a Cyrus server",
          "let your calendar program read invitations",
          "processimip");
      add(
          "vnd.cyrus.implicit_keep_target",
          "is Cyrus's own",
          "end the script with a fileinto",
          "implicit_keep_target");
      add(
          "processcalendar",
          "changes calendars on the server",
          "let your calendar program read invitations",
          "processcalendar");
      add(
          "convert",
          "needs the server's converters",
          "remove it; replace can swap a part for text",
          "convert");
      add(
          "imapflags",
          "is a draft that RFC 5232 replaced",
          "require \"imap4flags\"; mark is addflag \"\\\\Flagged\"",
          "mark",
          "unmark",
          "setflag",
          "addflag",
          "removeflag");
      add(
          "notify",
          "is a draft that RFC 5435 replaced",
          "require \"enotify\", and write notify \"mailto:...\"",
          "notify",
          "denotify");
    }

    private static void add(String capability, String why, String instead, String... words) {
      BY_CAPABILITY.put(capability, new Refusal(why, instead, Set.of(words)));
    }
  }

  @Override
  public @Nullable Refusal ofCapability(String capability) {
    String name = capability.replaceFirst("^x-cyrus-", "vnd.cyrus.");
    Refusal known = Table.BY_CAPABILITY.get(name);
    if (known == null) {
      known = Table.BY_CAPABILITY.get("vnd.momentum." + name);
    }
    if (known == null && name.startsWith("vnd.") && name.indexOf('.', 4) > 0) {
      return new Refusal(
          "belongs to one vendor's server", "remove it, and any rule that uses it", Set.of());
    }
    return known;
  }

  @Override
  public @Nullable Refusal ofWord(String word) {
    for (Refusal refusal : Table.BY_CAPABILITY.values()) {
      if (refusal.words().contains(word)) {
        return refusal;
      }
    }
    return null;
  }
}
