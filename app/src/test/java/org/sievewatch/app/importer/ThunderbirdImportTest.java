package org.sievewatch.app.importer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.sievewatch.app.importer.Imports.thunderbird;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ThunderbirdImportTest {
  private static final String SERVER = "imap://me%40example.org@imap.example.org/";
  private static final String DELETE_REST = thunderbird("Rest", "ALL", "Delete");

  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      quoteCharacter = '`',
      textBlock =
          """
      AND (subject,contains,a, b) ;; Subject: xA, By ;; Subject: a b
      AND (subject,is,"a) OR (\\"b\\"") ;; Subject: a) OR ("b" ;; Subject: a
      AND (subject,begins with,*?\\) ;; Subject: *?\\ x ;; Subject: ab\\ x
      AND (subject,ends with,z) AND (subject,doesn't contain,y) ;; Subject: xz ;; Subject: yz
      AND (subject,doesn't contain,über) ;; Subject: unter ;; Subject: =?utf-8?q?=C3=9Cber?=
      OR (from,is,a@example.org) OR (from,is,b@example.org) ;; From: B <b@example.org> ;; From: ab@example.org
      AND (from,is,Ann Lee) ;; From: "Ann Lee" <a@example.org> ;; From: Ann Leeds <a@example.org>
      AND (from,ends with,@example.org) ;; From: A <a@example.org> ;; From: a@example.org.net
      AND (to or cc,isn't,a@example.org) ;; To: b@example.org ;; To: b@example.org~Cc: a@example.org
      AND (all addresses,contains,lee) ;; Cc: Lee <a@example.org> ;; Subject: lee
      AND ("List-Id",isn't empty,) ;; List-Id: <a> ;; Subject: a
      AND ("X-Spam",is empty,) ;; Subject: a ;; X-Spam: yes
      AND (body,contains,offer) ;; Subject: a~~offers ;; Subject: offer~~none
      AND (has attachment status,isn't,true) ;; Subject: a ;; Content-Type: image/png; name=a.png
      AND (date,is before,02-Mar-2026) ;; Date: 27 Feb 2026 12:00 +0000 ;; Date: 4 Mar 2026 12:00 +0000
      AND (size,is less than,1) AND (subject,is,a) ;; Subject: a ;; Subject: a~~KILOBYTE
      """)
  void aConditionTakesWhatThunderbirdTakes(String condition, String hit, String miss)
      throws IOException {
    String file = thunderbird("Rule", condition, "Move to folder=" + SERVER + "Hit");

    assertThat(new Imports(folder).decide(file, hit)).containsExactly("fileinto Hit");
    assertThat(new Imports(folder).decide(file, miss.replace("KILOBYTE", "x".repeat(1024))))
        .containsExactly("keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      textBlock =
          """
      Move to folder=@Lists/C++%20news, Mark read ;; fileinto Lists/C++ news \\Seen
      Move to folder=@B&APw-ro &- Co ;; fileinto Büro & Co
      Move to folder=@%C3%9Cber 100% ;; fileinto Über 100%
      Move to folder=owl://me%40example.org@example.org/Q&A/To%20do ;; fileinto Q&A/To do
      Move to folder=mailbox://nobody@Local%20Folders/Old ;; fileinto Old
      Copy to folder=@A, AddTag=$label1 ;; fileinto A $label1, keep $label1
      Forward=b@example.org, Mark flagged ;; redirect b@example.org, keep \\Flagged
      Delete, Change priority=High ;; discard
      Copy to folder=nowhere, Delete ;; keep
      """)
  void actions(String actions, String expected) throws IOException {
    String file = thunderbird("Rule", "ALL", actions.replace("=@", "=" + SERVER).split(", "));

    assertThat(new Imports(folder).decide(file, "Subject: x"))
        .containsExactly(expected.split(", "));
  }

  @Test
  void aMovedMessageMeetsNoFurtherRule() throws IOException {
    String file =
        thunderbird("A", "AND (subject,is,a)", "Move to folder=" + SERVER + "A")
            + thunderbird("B", "ALL", "Copy to folder=" + SERVER + "B");

    assertThat(new Imports(folder).decide(file, "Subject: a")).containsExactly("fileinto A");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "AND (from,is in ab,jsaddrbook://abook.sqlite)",
        "AND (status,isn't,read)",
        "OR (subject,is,a) OR (age in days,is greater than,3)",
        "AND (subject,is,a) OR (subject,is,b)",
        "AND (subject,is,a",
        ""
      })
  void aRuleThatIsLeftOutStillShieldsItsMail(String condition) throws IOException {
    String file = thunderbird("Friends", condition, "Stop execution") + DELETE_REST;

    assertThat(new Imports(folder).decide(file, "Subject: x")).containsExactly("keep");
    assertThat(new Imports(folder).run(file).err())
        .contains("filters:1: \"Friends\": commented out", "no mail reaches the rules after it");
  }

  @Test
  void theShieldIsNoWiderThanItMustBe() throws IOException {
    String file =
        thunderbird(
                "Old",
                "AND (subject,is,a) AND (tag,doesn't contain,x)",
                "Move to folder=" + SERVER + "A")
            + DELETE_REST;

    assertThat(new Imports(folder).decide(file, "Subject: a")).containsExactly("keep");
    assertThat(new Imports(folder).decide(file, "Subject: b")).containsExactly("discard");
  }

  @ParameterizedTest
  @CsvSource({"\"yes\",\"no\"", "17,16", "17,64"})
  void aRuleThatDidNotRunOnNewMailNeitherActsNorShields(String from, String to) throws IOException {
    String file =
        thunderbird("Off", "ALL", "Delete").replace(from, to)
            + thunderbird("On", "ALL", "Mark read");

    assertThat(new Imports(folder).decide(file, "Subject: a")).containsExactly("keep \\Seen");
  }

  @Test
  void rulesThatWaitForJunkClassificationComeLast() throws IOException {
    String file = DELETE_REST.replace("17", "48") + thunderbird("First", "ALL", "Stop execution");

    assertThat(new Imports(folder).decide(file, "Subject: a")).containsExactly("keep");
  }

  @Test
  void theScriptReadsWell() throws IOException {
    String file =
        thunderbird(
            "Bills",
            "OR (subject,contains,invoice) OR (subject,contains,bill)",
            "Move to folder=" + SERVER + "Money",
            "Mark read");

    assertThat(new Imports(folder).run(file).out())
        .isEqualToNormalizingNewlines(
            """
            # Imported from Thunderbird.
            require ["fileinto", "imap4flags"];

            # Bills
            if header :contains "subject" ["invoice", "bill"] {
              addflag "\\\\Seen";
              fileinto "Money";
              stop;
            }
            """);
  }
}
