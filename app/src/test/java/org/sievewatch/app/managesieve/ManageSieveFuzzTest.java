package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.managesieve.Dialogue.literal;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Damaged dialogues. For a long run, set {@code -Dfuzz.rounds} and {@code -Dfuzz.seed}. */
class ManageSieveFuzzTest {
  private static final List<String> COMMANDS =
      List.of(
          Dialogue.LOGIN,
          "AUTHENTICATE \"PLAIN\"",
          "CAPABILITY",
          "STARTTLS",
          "UNAUTHENTICATE",
          "LISTSCRIPTS",
          "NOOP " + literal("a\r\nb"),
          "HAVESPACE \"a\" 10",
          "PUTSCRIPT \"a\" " + literal("keep;\r\n"),
          "CHECKSCRIPT " + literal("require \"include\"; include \"a\"; kep; stop 1;"),
          "SETACTIVE " + literal(""),
          "SETACTIVE \"a\"",
          "GETSCRIPT \"a\"",
          "RENAMESCRIPT \"a\" \"../b\"",
          "DELETESCRIPT \"../b\"");
  private static final List<String> PIECES =
      List.of(
          "\"",
          "\\",
          " ",
          "\r",
          "\n",
          "\0",
          "{",
          "+}",
          "{0+}\r\n",
          "{3}\r\n",
          "{9000+}\r\n",
          "99999999999999999999",
          "-1",
          "../",
          "%",
          "\u00ff",
          "\u00c3\u00bc",
          "\u0085");
  private static final String STRING = "(\"(?:[^\"\\\\\r\n\0]|\\\\[\"\\\\])*+\"|<literal>)";
  private static final Pattern REPLY =
      Pattern.compile(
          "(OK|NO|BYE)( \\(([A-Z/-]+|TAG %1$s)\\))?( %1$s)?|%1$s( %1$s| ACTIVE)?"
              .formatted(STRING));
  private static final Pattern LITERAL = Pattern.compile("\\{(\\d+)}\r\n");

  @TempDir Path folder;

  @Test
  void everyReplyIsInTheGrammarAndNothingElseIsTouched() throws IOException {
    Dialogue client = new Dialogue(folder);
    Random random = new Random(Long.getLong("fuzz.seed", 5804));
    for (int round = Integer.getInteger("fuzz.rounds", 1500); round > 0; round--) {
      String input = damaged(random);
      client.clock.advance(ManageSieveLimits.LOCKED_OUT);
      client.pauses.clear();
      client.deadlines.clear();

      String output = new String(client.send(input.getBytes(ISO_8859_1)), ISO_8859_1);

      assertThat(withoutLiterals(output).split("\r\n"))
          .as("the replies to %s", input)
          .allMatch(line -> REPLY.matcher(line).matches());
    }
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("home", "work", "editor.txt");
    assertThat(folder.resolve("work").toFile().list()).containsExactly("rules.sieve");
    assertThat(folder.resolve("home/filter.sieve")).hasContent("#1");
  }

  private static String damaged(Random random) {
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(6); i >= 0; i--) {
      text.append(COMMANDS.get(random.nextInt(COMMANDS.size()))).append("\r\n");
    }
    for (int i = random.nextInt(4); i >= 0; i--) {
      int at = random.nextInt(text.length() + 1);
      switch (random.nextInt(3)) {
        case 0 -> text.insert(at, PIECES.get(random.nextInt(PIECES.size())));
        case 1 -> text.insert(at, (char) random.nextInt(256));
        default -> text.delete(at, at + random.nextInt(5));
      }
    }
    return (random.nextInt(4) == 0 ? "" : Dialogue.LOGIN + "\r\n") + text;
  }

  private static String withoutLiterals(String output) {
    String rest = output;
    StringBuilder lines = new StringBuilder();
    for (Matcher next = LITERAL.matcher(rest); next.find(); next = LITERAL.matcher(rest)) {
      lines.append(rest, 0, next.start()).append("<literal>");
      rest = rest.substring(next.end() + Integer.parseInt(next.group(1)));
    }
    return lines + rest;
  }
}
