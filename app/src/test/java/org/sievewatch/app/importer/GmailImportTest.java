package org.sievewatch.app.importer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.importer.Imports.gmail;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.app.testing.Cli;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Envelope;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;

class GmailImportTest {
  private static final String ATTACHED =
      "Content-Type: multipart/mixed; boundary=b~~--b~Content-Disposition: attachment; filename=plan.pdf~~x~--b--";

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      quoteCharacter = '`',
      textBlock =
          """
      from=a@example.org ;; From: Ann <A@example.org> ;; From: ba@example.org
      from=a@example.org OR b@example.org ;; From: b@example.org ;; From: c@example.org
      from=a@example.org, b@example.org ;; From: b@example.org ;; From: c@example.org
      from=(a@example.org|b@example.org) ;; From: b@example.org ;; From: c@example.org
      from=*@example.org ;; From: a@example.org ;; From: a@example.org.example.net
      from=example.org ;; From: a@mail.example.org ;; From: a@badexample.org
      from=Ann ;; From: Ann Lee <x@example.org> ;; From: Joanna <x@example.org>
      from=example.org -boss@example.org ;; From: a@example.org ;; From: boss@example.org
      to=team@example.org ;; Cc: x@example.org, team@example.org ;; From: team@example.org
      subject=cat ;; Subject: Re: a Cat! ;; Subject: category
      subject=Invoice - March ;; Subject: Invoice - March ;; Subject: Invoice - April
      subject=-- Invoice -March - ;; Subject: Invoice April ;; Subject: Invoice March
      subject=e-mail ;; Subject: an e-mail ;; Subject: e
      subject=10:30 1,000 ;; Subject: 1,000 at 10:30 ;; Subject: 30 000 10: 1
      subject=red fox ;; Subject: fox, red ;; Subject: red
      subject="red fox" ;; Subject: a red fox ;; Subject: fox red
      subject=big red OR blue ;; Subject: big blue ;; Subject: blue
      subject=Re: c++ [v1.0] ;; Subject: Re: c++ [v1.0] ;; Subject: Re: c++ [v1x0]
      subject=sum ;; Subject: «Sum» ;; Subject: résumé
          subject=кот ;; Subject: Наш КОТ ;; Subject: который
          subject="red fox" ;; Subject: red, fox ;; Subject: red old fox
          subject=ticket -[urgent] ;; Subject: ticket 7 ;; Subject: Urgent: ticket 8
          subject=x && doesNotHaveTheWord="do not-delete" ;; Subject: x ;; Subject: x (do not delete)
          from=@example.org ;; From: a@mail.example.org ;; From: a@badexample.org
          from=*.example.org ;; From: a@mail.example.org ;; From: example.org@example.net
          from=mei.wu ;; From: mei.wu@example.org ;; From: mei.wung@example.org
          from=mei.wu ;; From: Mei Wu <m@example.org> ;; From: wu.mei@example.org
          subject=x && from=-boss@example.org ;; Subject: x~From: a@example.org ;; Subject: x~From: big.boss@example.org
          hasTheWord=plan.pdf ;; ATTACHED ;; Subject: plans.pdf
          hasAttachment=true ;; Content-Type: image/png; name=a.png~Content-Disposition: inline ;; Content-Disposition: inline
          subject=Büro ;; Subject: =?utf-8?q?B=C3=9CRO?= ;; Subject: Buero
      hasTheWord=invoice ;; Subject: x~~Your invoice. ;; Subject: x~~invoices
      hasTheWord=list:(<dev.example.org>) ;; List-Id: Dev <dev.example.org> ;; List-Id: <webdev.example.org>
      hasTheWord={from:a@example.org subject:x} -cc:b@example.org ;; Subject: x ;; Subject: x~Cc: b@example.org
      hasTheWord=larger:40 ;; Subject: long enough to be over it ;; A: b
      subject=x && doesNotHaveTheWord=red blue ;; Subject: x green ;; Subject: x blue
      size=40 && sizeOperator=s_ss && sizeUnit=s_sb ;; A: b ;; Subject: long enough to be over it
      hasAttachment=true ;; ATTACHED ;; Subject: attachment
      hasTheWord=filename:pdf ;; ATTACHED ;; Subject: plan.pdf
      """)
  void aConditionTakesWhatGmailTakes(String condition, String hit, String miss) throws IOException {
    String file = gmail(condition + " && label=Hit && shouldArchive=true");

    assertThat(new Imports(folder).decide(file, hit.replace("ATTACHED", ATTACHED)))
        .containsExactly("fileinto Hit");
    assertThat(new Imports(folder).decide(file, miss)).containsExactly("keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      quoteCharacter = '`',
      textBlock =
          """
      label=A/"B" ;; fileinto A/"B", keep
      shouldArchive=true && shouldStar=true ;; fileinto Archive \\Flagged
      shouldTrash=true ;; discard
          label=A && shouldTrash=true ;; discard
          shouldTrash=true && label=A && shouldArchive=true ;; discard
      shouldTrash=false && shouldMarkAsRead=true ;; keep \\Seen
      forwardTo=b@example.org ;; redirect b@example.org, keep
      label=A && shouldNeverSpam=true ;; fileinto A, keep
      """)
  void actions(String actions, String expected) throws IOException {
    assertThat(new Imports(folder).decide(gmail("subject=x && " + actions), "Subject: x"))
        .containsExactly(expected.split(", "));
  }

  @Test
  void everyFilterAppliesWhateverItsPlace() throws IOException {
    String file =
        gmail(
            "subject=x && label=A && shouldArchive=true",
            "subject=x && label=B",
            "subject=x && shouldMarkAsRead=true");

    assertThat(new Imports(folder).decide(file, "Subject: x"))
        .containsExactly("fileinto A \\Seen", "fileinto B \\Seen");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "subject=x && hasTheWord=category:promotions",
        "subject=x && hasTheWord=-is:starred",
        "subject=x && doesNotHaveTheWord=label:keep",
        "subject=x && hasTheWord=x OR older_than:1y",
        "subject=x && to=me",
        "subject=x && hasTheWord=x AROUND 5 y",
        "subject=x && futureCondition=1",
        "subject=x && size=1 && sizeOperator=s_sl",
        "subject=x && forwardTo=no address",
        "subject=(x",
        "subject=x OR",
        "subject=\"x",
        "subject=-\"\"",
        "subject=\u201cx\u201d",
        "from=*",
        "subject=x --y",
        "subject=(x)-y",
        "subject=-",
        "hasTheWord=is:a\n}\ndiscard;",
        "subject= && sizeOperator=s_sl && sizeUnit=s_smb"
      })
  void whatCannotBeTranslatedTakesNoMail(String condition) throws IOException {
    String file = gmail(condition + " && shouldTrash=true", "subject=x && shouldStar=true");

    assertThat(new Imports(folder).decide(file, "Subject: x")).containsExactly("keep \\Flagged");
    assertThat(new Imports(folder).run(file).err())
        .contains("filters:2: \"Filter 1", "commented out", "1 of 2 rules");
  }

  @Test
  void deleteWinsOverAnotherFiltersLabelButStopsNoForwarding() throws IOException {
    String file =
        gmail(
            "subject=x && label=A",
            "subject=x && shouldTrash=true",
            "subject=x && forwardTo=b@example.org");
    assertThat(new Imports(folder).decide(file, "Subject: x"))
        .containsExactly("redirect b@example.org");
  }

  /** A random query of phrases, negations and choices, beside a plain reading of the same. */
  @Test
  void aSearchAgreesWithASimpleWordMatcher() {
    Random random = new Random(17);
    for (int i = 0; i < 150; i++) {
      StringJoiner query = new StringJoiner(" ");
      Predicate<String> wanted = subject -> true;
      for (int term = random.nextInt(3); term >= 0; term--) {
        String one = phrase(random, 2);
        String other = random.nextBoolean() ? one : phrase(random, 1);
        boolean negated = random.nextInt(3) == 0;
        query.add((negated ? "-" : "") + "{\"" + one + "\" \"" + other + "\"}");
        wanted = wanted.and(subject -> negated != (holds(subject, one) || holds(subject, other)));
      }
      String script =
          Translation.of("f", gmail("subject=" + query + " && shouldTrash=true")).script();
      Program program = Language.compile("s", script.getBytes(UTF_8), null, null).program();
      for (int message = 0; message < 20; message++) {
        String subject = phrase(random, 6);
        Message mail = Message.of(("Subject: " + subject + "\r\n\r\n").getBytes(UTF_8));
        Action action =
            program.run(mail, new Envelope(null, null), Clock::systemUTC).actions().get(0);
        assertThat(action instanceof Action.Discard)
            .as("%s on %s", query, subject)
            .isEqualTo(wanted.test(subject));
      }
    }
  }

  private static String phrase(Random random, int longest) {
    List<String> words = List.of("sum", "résumé", "SUM", "кот", "Кот", "который", "7");
    List<String> gaps = List.of(" ", " ", ", ", "-", "] ", " — ", ".");
    StringBuilder text = new StringBuilder();
    for (int i = random.nextInt(longest); i >= 0; i--) {
      text.append(words.get(random.nextInt(words.size())))
          .append(gaps.get(random.nextInt(gaps.size())));
    }
    return text.toString();
  }

  private static boolean holds(String text, String phrase) {
    Function<String, List<String>> words =
        each -> List.of(each.toLowerCase(Locale.ROOT).split("[^\\p{L}\\d]+"));
    return Collections.indexOfSubList(words.apply(text), words.apply(phrase)) >= 0;
  }

  @Test
  void deepNestingIsRefusedWithoutACrash() throws IOException {
    String file = gmail("subject=" + "(-".repeat(50_000) + "x && shouldTrash=true");

    assertThat(new Imports(folder).decide(file, "Subject: x")).containsExactly("keep");
  }

  @Test
  void entitiesAreNeverExpanded() throws IOException {
    Path secret = Files.writeString(folder.resolve("secret"), "hunter2");
    String doctype =
        "<!DOCTYPE feed SYSTEM '%1$s' [<!ENTITY e SYSTEM '%1$s'>]><feed".formatted(secret.toUri());

    Cli result =
        new Imports(folder)
            .run(
                gmail("subject=x && label=A")
                    .replace("<feed", doctype)
                    .replace("Mail Filter", "&e;"));

    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains("DOCTYPE").doesNotContain("hunter2");
    assertThat(result.out()).isEmpty();
  }
}
