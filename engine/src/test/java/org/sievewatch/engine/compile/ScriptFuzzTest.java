package org.sievewatch.engine.compile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.testing.Sieve;

/**
 * Mutates sound scripts. Whatever comes of it compiles or gets a diagnostic with a true place, and
 * whatever compiles runs. {@code -Dfuzz.rounds} and {@code -Dfuzz.seed} make a longer run.
 */
class ScriptFuzzTest {
  private static final Pattern TOKEN = Pattern.compile("\"(\\\\.|[^\"\\\\])*\"|[:$]?\\w+|\\S");
  private static final List<String> SEEDS =
      List.of(
          "if anyof (header :matches \"subject\" [\"*[*]*\", \"?\"], not size :over 1K) { fileinto :copy \"${1}\"; stop; }",
          "if address :regex :domain \"from\" \"^(.*)\\\\.(com|org)$\" { set :upper \"a\" \"${2}\"; } else { redirect \"a@example.com\"; }",
          "if envelope :detail :value \"ge\" :comparator \"i;ascii-numeric\" \"to\" \"1\" { keep :flags \"\\\\Seen ${a}\"; } elsif true { discard; }",
          "if ihave \"x\" { frop; } if hasflag :count \"eq\" \"a\" \"0\" { removeflag \"a\" \"${hex:41}\"; error \"\"; }",
          "global \"g\"; include :optional :once \"x\"; if string :comparator \"i;unicode-casemap\" :matches \"Éß\" \"?*\" { return; }",
          "$a = hash_create; hash_set $a \"k\" \"v\"; if allof (isset $a 0, is_rfc821_ip \"[::1]\") { ec_log \"${0}\"; reject; }",
          "foreverypart :name \"p\" { if header :mime :anychild :param \"charset\" \"content-type\" \"x\" { extracttext :first 9 \"t\"; replace \"${t}\"; break; } }",
          "if body :text :contains \"anvil\" { addheader :last \"X-A\" \"${a}\"; deleteheader :index 1 \"subject\"; enclose \"\"; }",
          "if date :zone \"+0100\" \"date\" \"year\" \"2026\" { vacation :days 0 :fcc \"Sent\" :create \"away\"; } notify :importance \"1\" \"mailto:a@example.com\";",
          "if allof (duplicate :seconds 9, spamtest :percent \"0\", specialuse_exists \"\\\\Junk\", metadata \"INBOX\" \"/shared/a\" \"\") { keep; }");

  private final Random random = new Random(Long.getLong("fuzz.seed", 3028));

  private static List<String> tokens(String script) {
    return TOKEN.matcher(script).results().map(MatchResult::group).collect(Collectors.toList());
  }

  private <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  private byte[] mutant(List<String> words) {
    List<String> tokens = tokens(pick(SEEDS) + pick(SEEDS));
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int at = random.nextInt(tokens.size());
      char kind = tokens.get(at).charAt(0);
      switch (random.nextInt(6)) {
        case 0 -> tokens.remove(at);
        case 1 -> tokens.add(at, pick(words));
        default ->
            tokens.set(at, pick(words.stream().filter(word -> word.charAt(0) == kind).toList()));
      }
    }
    byte[] script = String.join(pick(List.of(" ", "\n")), tokens).getBytes(UTF_8);
    if (random.nextInt(5) == 0) {
      script[random.nextInt(script.length)] = (byte) random.nextInt(256);
    }
    return random.nextInt(10) == 0 ? Arrays.copyOf(script, random.nextInt(script.length)) : script;
  }

  @Test
  void noScriptBreaksTheEngine() {
    String require = "require [\"" + String.join("\", \"", Language.capabilities()) + "\"];\n";
    SEEDS.forEach(seed -> Sieve.program(require + seed));
    List<String> words = tokens(String.join(" ", SEEDS));
    words.addAll(List.of("text:\n", "\n.\n", "/*", "*/", "#", "9223372036854775807"));
    int rounds = Integer.getInteger("fuzz.rounds", 2000);
    int ran = 0;
    for (int round = 0; round < rounds; round++) {
      String script = require + new String(mutant(words), ISO_8859_1);
      try {
        ran += survives(script) ? 1 : 0;
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError(script, e);
      }
    }
    assertThat(ran).isBetween(rounds / 20, rounds - rounds / 20);
  }

  private static boolean survives(String script) {
    Compilation compilation = Language.compile("s", script.getBytes(ISO_8859_1), null, null);
    for (Diagnostic diagnostic : compilation.diagnostics()) {
      assertThat(diagnostic.place().line()).isBetween(1, script.split("\n", -1).length);
      assertThat(diagnostic.render().lines().count()).isBetween(1L, 4L);
    }
    assertThat(compilation.program() == null)
        .isEqualTo(compilation.diagnostics().stream().anyMatch(Diagnostic::isError));
    if (compilation.program() != null) {
      Message message = Message.of(Sieve.MESSAGE.getBytes(UTF_8));
      assertThat(compilation.program().run(message, Sieve.ENVELOPE, Sieve.EMPTY).actions())
          .isNotEmpty();
    }
    return compilation.program() != null;
  }
}
