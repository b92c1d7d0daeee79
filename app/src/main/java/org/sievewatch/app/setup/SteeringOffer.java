package org.sievewatch.app.setup;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** What {@code init} offers beyond a first script: a block folder, and folders that snooze. */
record SteeringOffer(boolean block, boolean snooze) {
  static final SteeringOffer NONE = new SteeringOffer(false, false);

  private static final String SNOOZE_FILE = "snooze.sieve";
  private static final List<String> SNOOZE_FOLDERS =
      List.of("Snooze/Tomorrow", "Snooze/Weekend", "Snooze/Next week");
  private static final Pattern REQUIRE = Pattern.compile("(?m)^require\\b[^;]*;.*\\R?");

  private static final String BLOCK_RULE =
      """

      # rule:[Blocked senders]
      # Drag a message into Blocked to block its sender, and back into INBOX to lift that.
      if address :list "from" ":addrbook:blocked" {
        discard;
        stop;
      }
      """;

  private static final String SNOOZE_SCRIPT =
      """
      require ["date", "environment", "imap4flags", "snooze", "variables", "vnd.proton.eval"];

      # A trigger's script, for the folders below Snooze. Mail comes back to INBOX as unread.
      if environment :matches "imap.mailbox" "*/Weekend" {
        snooze :removeflags "\\\\Seen" :weekdays "6" "09:00:00";
      } elsif environment :matches "imap.mailbox" "*/Next week" {
        snooze :removeflags "\\\\Seen" :weekdays "1" "08:00:00";
      } elsif currentdate :matches "weekday" "*" {
        set :eval "tomorrow" "(${1} + 1) - (${1} + 1) / 7 * 7";
        snooze :removeflags "\\\\Seen" :weekdays "${tomorrow}" "08:00:00";
      }
      """;

  /**
   * Asks, if there is a terminal. Nothing is offered that would mean changing a file that exists.
   *
   * @param script where the account's script is to be
   */
  static SteeringOffer ask(Prompts user, Path script) {
    boolean block =
        isFree(script)
            && user.agrees(
                "Add a folder Blocked? Drag a message there, and its sender's mail goes to Trash from then on.");
    boolean snooze =
        isFree(script.resolveSibling(SNOOZE_FILE))
            && user.agrees(
                "Add folders Snooze/Tomorrow, Snooze/Weekend and Snooze/Next week? Drag a message there, and it comes back then.");
    if (block || snooze) {
      user.say("The first `sievewatch run` creates the folders.");
    }
    return new SteeringOffer(block, snooze);
  }

  /**
   * The tables that follow the account's own. {@code table} is that one's name, as TOML spells it.
   */
  String toml(String table) {
    if (equals(NONE)) {
      return "\n# docs/steering.md adds folders that block a sender, or snooze a message, when you drag it there.\n";
    }
    StringBuilder text = new StringBuilder();
    if (block) {
      text.append("\n[").append(table).append(".lists]\nblocked = { senders_in = \"Blocked\" }\n");
    }
    for (String folder : snooze ? SNOOZE_FOLDERS : List.<String>of()) {
      text.append(
          "\n[[%s.triggers]]\nmailbox = \"%s\"\nscript = \"%s\"\n"
              .formatted(table, folder, SNOOZE_FILE));
    }
    return text.toString();
  }

  /** The first script, with the rule that blocks before all its own. */
  String script(String first) {
    if (!block) {
      return first;
    }
    int end = REQUIRE.matcher(first).results().mapToInt(MatchResult::end).max().orElse(0);
    return first.substring(0, end) + "require \"extlists\";\n" + BLOCK_RULE + first.substring(end);
  }

  /** The further files to write, beside the account's script. */
  Map<Path, String> files(Path script) {
    return snooze ? Map.of(script.resolveSibling(SNOOZE_FILE), SNOOZE_SCRIPT) : Map.of();
  }

  private static boolean isFree(Path file) {
    return !Files.exists(file, LinkOption.NOFOLLOW_LINKS);
  }
}
