package org.sievewatch.agent.service.rules;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.service.rules.RuleForm.Comparison;
import org.sievewatch.agent.service.rules.RuleForm.Part;
import org.sievewatch.agent.service.rules.RuleForm.Then;
import org.sievewatch.agent.service.rules.RuleForm.Verb;
import org.sievewatch.agent.service.rules.RuleForm.When;
import org.sievewatch.engine.api.SieveScript;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.ext.Language;

class RuleScriptTest {
  private static final List<String> PIECES =
      List.of(
          "a",
          "é",
          "Å",
          "日本",
          "😀",
          "\"",
          "\\",
          "${x}",
          "${hex:41}",
          "$",
          "{",
          "}",
          ";",
          "#",
          "/*",
          "*/",
          "]",
          " ",
          "\"; discard; #",
          "text:",
          "\u2028");
  private static final List<String> SCRIPTS =
      List.of(
          "",
          "keep; # no line end",
          "\uFEFFrequire \"fileinto\";\r\n# Grüße\r\nif true { fileinto \"É\"; } # why\r\n",
          "require [\"variables\"];\n\n/* # rule:[no] */\nif false { stop; } elsif true { set \"x\" \"1\"; }\n\n# rule:[Last]\n# note\nif size :over 1 { keep; }\n",
          "require [\"encoded-character\"]; keep; stop;");

  private static <T> T any(Random random, List<T> values) {
    return values.get(random.nextInt(values.size()));
  }

  private static String text(Random random) {
    return "x"
        + Stream.generate(() -> any(random, PIECES))
            .limit(random.nextInt(6))
            .collect(Collectors.joining());
  }

  private static RuleForm form(Random random) {
    List<When> conditions = new ArrayList<>();
    for (int n = random.nextInt(4); n > 0; n--) {
      Part part = any(random, List.of(Part.values()));
      conditions.add(
          new When(
              part,
              "X-Tag",
              any(random, List.of(Comparison.values())),
              part.comparesText() ? text(random) : "" + (1 + random.nextInt(999))));
    }
    List<Then> actions = new ArrayList<>();
    for (int n = 1 + random.nextInt(3); n > 0; n--) {
      Verb verb = any(random, List.of(Verb.values()));
      actions.add(
          new Then(
              verb,
              switch (verb) {
                case SNOOZE -> "3d";
                case EXPIRE -> "30";
                case FORWARD, NOTIFY -> "a@example.org";
                default -> text(random).replace("\u2028", "");
              }));
    }
    actions.sort(Comparator.comparingInt(FormWriter::rank));
    return new RuleForm(text(random), random.nextBoolean(), conditions, actions);
  }

  @Test
  void aFormComesBackAsItWasTypedAndNoOtherByteIsLost() {
    Random random = new Random(18);
    for (int round = 0; round < 600; round++) {
      RuleScript before = RuleScript.of(any(random, SCRIPTS));
      int index = random.nextInt(before.rules().size() + 1);
      RuleForm form = form(random);
      RuleScript added = before.add(index, form);
      assertThat(added.rule(index).form()).as(added.text()).contains(form);
      assertThat(Language.compile("s", added.text().getBytes(UTF_8), null, null).diagnostics())
          .as(added.text())
          .noneMatch(Diagnostic::isError);
      assertThat(added.text().chars().boxed().toList())
          .containsSubsequence(
              before.text().isEmpty()
                  ? List.of((int) '#')
                  : before.text().chars().boxed().toList());
      assertThat(codes(added.delete(index))).isEqualTo(codes(before));

      RuleScript off = added.switched(index, false);
      assertThat(off.rule(index).on()).isFalse();
      assertThat(off.switched(index, true).text()).isEqualTo(added.text());
      assertThat(off.replace(index, form).text()).isEqualTo(off.text());
      RuleForm other = form(random);
      RuleScript both = added.replace(index, other).replace(index, form);
      assertThat(both.replace(index, other).rule(index).form()).contains(other);
      assertThat(both.replace(index, other).replace(index, form).text()).isEqualTo(both.text());
      if (index > 0) {
        assertThat(added.moveDown(index - 1).rule(index - 1).form()).contains(form);
        assertThat(codes(added.moveDown(index - 1).moveDown(index - 1))).isEqualTo(codes(added));
      }
    }
  }

  private static List<String> codes(RuleScript script) {
    return script.rules().stream().map(rule -> rule.name() + rule.code()).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "require \"variables\";",
        "require \"encoded-character\";",
        "require [\"variables\", \"encoded-character\"];"
      })
  void whatLooksLikeAVariableIsFiledUnderJustThatName(String script) throws Exception {
    String folder = "${x} ${hex:41} \"\\";
    String text =
        RuleScript.of(script)
            .add(0, new RuleForm("", true, List.of(), List.of(new Then(Verb.MOVE, folder))))
            .text();
    assertThat(SieveScript.compile(text).run("Subject: x\r\n\r\n".getBytes(UTF_8)).actions())
        .singleElement()
        .asString()
        .contains("${x} ${hex:41} ");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "if header :comparator \"i;octet\" :is \"subject\" \"a\" { stop; }",
        "if header :is \"subject\" [\"a\", \"b\"] { stop; }",
        "if true { fileinto \"a\"; addflag \"\\\\Seen\"; }",
        "if true { # why\n stop; }",
        "if true { stop; } else { discard; }",
        "if size :over 1000 { stop; }",
        "if true { redirect \"a@example.org\"; }",
        "require \"variables\"; if true { fileinto \"${1}\"; }",
        "keep;"
      })
  void aRuleThatAFormWouldChangeIsCode(String script) {
    assertThat(RuleScript.of(script).rules())
        .singleElement()
        .satisfies(rule -> assertThat(rule.form()).isEmpty());
  }

  @Test
  void readsARuleThatRoundcubeHasSwitchedOff() {
    NamedRule rule =
        RuleScript.of(
                "# rule:[Spam]\r\nif false # allof (header :contains \"subject\" \"x\")\r\n{\r\n\tdiscard;\r\n}\r\n")
            .rule(0);
    assertThat(rule.on()).isFalse();
    assertThat(rule.form().orElseThrow().conditions())
        .containsExactly(new When(Part.SUBJECT, "", Comparison.CONTAINS, "x"));
  }

  @Test
  void aTestOfSeveralLinesIsSwitchedWithoutLoss() {
    String script = "if anyof (true, # one\n  false) { stop; }\n";
    RuleScript off = RuleScript.of(script).switched(0, false);
    assertThat(off.text()).startsWith("if allof (false, anyof");
    assertThat(off.switched(0, true).text()).isEqualTo(script);
  }

  @Test
  void aCommentAboveARuleNamesItAndMovesWithIt() {
    RuleScript script =
        RuleScript.of(
            "# Mine\nkeep;\n\n# Bills\n# More\nif true { stop; }\n\n# if false { }\ndiscard;\n");
    assertThat(script.rules())
        .extracting(NamedRule::title)
        .containsExactly("Line 2", "Bills", "Line 9");
    assertThat(script.moveDown(1).text())
        .isEqualTo(
            "# Mine\nkeep;\n\ndiscard;\n\n# if false { }\n# Bills\n# More\nif true { stop; }\n");
    assertThat(script.replace(1, RuleForm.blocking("a@example.org")).text())
        .contains("# rule:[Block a@example.org]\n# Bills\n# More\nif address");
  }

  @Test
  void aHolidayReplyComesBack() {
    HolidayReply reply =
        new HolidayReply(
            LocalDate.of(2027, 7, 1),
            LocalDate.of(2027, 7, 9),
            "Away \"now\"",
            "Back soon.\n.\n}",
            7);
    RuleScript script = RuleScript.of("keep;\r\n").add(0, reply);
    assertThat(script.rule(0).holiday()).contains(reply);
    assertThat(Language.compile("s", script.text().getBytes(UTF_8), null, null).program())
        .isNotNull();
  }

  @Test
  void refusesAnEmptyConditionAndALineBreakInAName() {
    List<Then> delete = List.of(new Then(Verb.DELETE, ""));
    assertThatThrownBy(
            () ->
                RuleScript.of("")
                    .add(
                        0,
                        new RuleForm(
                            "",
                            true,
                            List.of(new When(Part.SUBJECT, "", Comparison.CONTAINS, "")),
                            delete)))
        .hasMessageContaining("Fill in");
    assertThatThrownBy(
            () -> RuleScript.of("").add(0, new RuleForm("a\ndiscard;", true, List.of(), delete)))
        .hasMessageContaining("line break");
  }

  @Test
  void anotherScriptIsAppendedWithWhatItRequires() {
    assertThat(
            RuleScript.of("require [\"copy\"];\nkeep;\n")
                .append("require \"fileinto\";\nfileinto \"a\";\n")
                .text())
        .isEqualTo("require [\"copy\", \"fileinto\"];\nkeep;\n\nfileinto \"a\";\n");
  }

  @Test
  void aSecondVacationIsRefusedUnlessTheFirstIsSwitchedOff() {
    HolidayReply reply =
        new HolidayReply(LocalDate.of(2027, 7, 1), LocalDate.of(2027, 7, 9), "", "Away", 7);
    RuleScript script =
        RuleScript.of("require \"vacation\";\nif true {\n  vacation \"Gone\";\n}\n");
    assertThatThrownBy(() -> script.add(0, reply)).hasMessageContaining("`vacation` on line 3");
    assertThat(script.switched(0, false).add(0, reply).rules()).hasSize(2);
  }

  @Test
  void onlyTextAndAttachmentsNeedBodies() {
    for (Part part : List.of(Part.TEXT, Part.ATTACHMENT, Part.SUBJECT)) {
      RuleForm form =
          new RuleForm(
              "",
              true,
              List.of(new When(part, "", Comparison.CONTAINS, "body")),
              List.of(new Then(Verb.DELETE, "")));
      assertThat(RuleScript.of("").add(0, form).readsBodies()).isEqualTo(part != Part.SUBJECT);
    }
  }
}
