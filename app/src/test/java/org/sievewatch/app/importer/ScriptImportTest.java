package org.sievewatch.app.importer;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.app.testing.Cli;

class ScriptImportTest {
  private static final String PROTON = "/**\n * @type and\n * @comparator is\n */\n";

  @TempDir Path folder;

  private static Translation imported(String script) {
    Translation translation = Translation.of("old.sieve", script);
    assertThat(Translation.of("new.sieve", translation.script()).script())
        .as("imported again")
        .isEqualTo(translation.script());
    return translation;
  }

  /**
   * {@code A} and {@code B} are tests for those subjects, and {@code UNKNOWN} is another server's.
   */
  private List<String> decide(String script, String message) throws IOException {
    String text =
        "require \"fileinto\";\n"
            + script
                .replace('\'', '"')
                .replace("~", "\n")
                .replaceAll("\\b([AB])\\b(?!\")", "header :contains \"subject\" \"$1\"")
                .replace("UNKNOWN", "vendortest \"x\"");
    imported(text);
    return new Imports(folder).decide(text, message);
  }

  @Test
  void aScriptThatCompilesComesOutAsItWentIn() throws IOException {
    String script =
        "# Grüße\nrequire [\"fileinto\",\n\t\"copy\"];  /* kept */\n\nIF true{fileinto \"A\";keep;}\n";
    Cli result = new Imports(folder).run(script);
    assertThat(result.out()).isEqualToNormalizingNewlines(script);
    assertThat(result.err()).contains("needs no change");
  }

  @Test
  void keepsCommentsAndLayoutAndReportsEachChangeWithItsLine() {
    Translation translation =
        imported(
            """
        # Mein Filter
        require ["imapflags", "fileinto", "vnd.cyrus.log", "vnd.cyrus.jmapquery"]; # why
        if header :is "x-a" "1" {
            mark;   # a star
            processcalendar :addresses "a@example.org";
            fileinto :copy "B&APw-ro";
        }
        require "regex";
        """);
    assertThat(translation.script())
        .isEqualTo(
            """
        # Mein Filter
        require ["copy", "imap4flags", "regex"];
        require ["fileinto"]; # why
        if header :is "x-a" "1" {
            addflag "\\\\Flagged";   # a star
            # (commented out: processcalendar changes calendars on the server)
            # processcalendar :addresses "a@example.org";
            fileinto :copy "Büro";
        }
        """);
    assertThat(translation.rules())
        .extracting(Translation.Result::line)
        .containsExactly(2, 2, 4, 5, 6, 8);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      quoteCharacter = '`',
      textBlock =
          """
          if UNKNOWN { fileinto 'X'; } if A { fileinto 'A'; } ;; A ;; fileinto A
          if not UNKNOWN { discard; } ;; A ;; keep
          if anyof (A, UNKNOWN) { discard; } ;; A ;; keep
          if UNKNOWN { fileinto 'X'; } else { discard; } ;; A ;; keep
          if UNKNOWN { stop; } discard; ;; A ;; keep
          if UNKNOWN { keep; } discard; ;; A ;; keep
          discard; if UNKNOWN { fileinto 'X'; } ;; A ;; keep
          if allof (A, UNKNOWN) { stop; } fileinto 'Rest'; ;; A ;; keep
          if allof (A, UNKNOWN) { stop; } fileinto 'Rest'; ;; B ;; fileinto Rest
          if B { fileinto 'B'; } elsif allof (A, not UNKNOWN) { fileinto 'X'; } else { fileinto 'Rest'; } ;; A ;; keep
          if B { fileinto 'B'; } elsif allof (A, not UNKNOWN) { fileinto 'X'; } else { fileinto 'Rest'; } ;; B ;; fileinto B
          if B { fileinto 'B'; } elsif allof (A, not UNKNOWN) { fileinto 'X'; } else { fileinto 'Rest'; } ;; C ;; fileinto Rest
          if UNKNOWN { set 'ok' 'y'; } if not string '${ok}' 'y' { discard; } ;; A ;; keep
          if not environment :is 'remote-ip' '10.0.0.1' { discard; } ;; A ;; keep
          if A { vendorstore 'x'; discard; stop; } ;; A ;; keep
          if A { fileinto '../X'; discard; } ;; A ;; keep
          if A { vendorstore 'x'; redirect 'a@example.org'; } ;; A ;; keep, redirect a@example.org
          redirect 'a@example.org'; if UNKNOWN { fileinto 'X'; } ;; A ;; redirect a@example.org, keep
          if UNKNOWN { fileinto 'X'; } redirect :copy 'a@example.org'; ;; A ;; redirect a@example.org, keep
          if A { processimip; fileinto 'A'; } discard; ;; A ;; fileinto A
          if A { report 'abuse' 'x' 'a@example.org'; discard; } ;; A ;; discard
          if allof (header 'subject' text:~A~.~, UNKNOWN) { stop; } fileinto 'Rest'; ;; B ;; fileinto Rest
          if header 'ü' 'é' { keep; } if allof (A, UNKNOWN) { stop; } fileinto 'Rest'; ;; B ;; fileinto Rest
          """)
  void whatIsLostWidensNoRule(String script, String subject, String actions) throws IOException {
    assertThat(decide(script, "Subject: " + subject)).containsExactly(actions.split(", "));
  }

  @Test
  void moreFaultsThanOneCompileReportsAreAllFound() throws IOException {
    assertThat(
            decide("if UNKNOWN { fileinto 'X'; }~".repeat(120) + "fileinto 'Rest';", "Subject: A"))
        .containsExactly("fileinto Rest");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      quoteCharacter = '`',
      textBlock =
          """
          if A { fileinto 'A'; addflag 'x'; keep; } ;; Subject: A ;; fileinto A x
          if A {~  fileinto 'A';~  # read~  addflag 'x'; # too~  addflag 'y';~  keep;~} ;; Subject: A ;; fileinto A x y
          if A { fileinto 'A'; }~~if B { addflag 'x'; keep; } ;; Subject: A B ;; fileinto A x
          if A { fileinto 'A'; }~~# one~if B { addflag 'x'; }~~# two~if B { addflag 'y'; } addflag 'z'; ;; Subject: A B ;; fileinto A x y z
          if A { fileinto 'A'; stop; }~if B { addflag 'x'; } ;; Subject: A B ;; fileinto A
          if A { fileinto 'A'; }~if B { keep; stop; } ;; Subject: A B ;; fileinto A
          if A { discard; }~if B { keep; } ;; Subject: A B ;; keep
          if exists 'X-Attached' { fileinto 'Files'; } ;; Content-Type: image/png; name=a.png ;; fileinto Files
          if header :matches 'X-Attached' '*.png' { fileinto 'Files'; } ;; Content-Type: image/png; name=a.png ;; fileinto Files
          fileinto 'In\\\\/Out'; ;; Subject: A ;; fileinto In-Out
          if header :comparator 'i;unicode-casemap' :regex 'subject' '^a+' { fileinto 'A'; } ;; Subject: A ;; fileinto A
          GUARD fileinto 'A'; ;; X-Spam-Flag: YES ;; keep
          GUARD fileinto 'A'; ;; X-Spam-Score: 4.0 ;; fileinto A
          """)
  void protonsScriptsKeepTheirMeaning(String script, String message, String actions)
      throws IOException {
    String guard =
        "if allof (environment :matches 'vnd.proton.spam-threshold' '*', spamtest :value 'ge' :comparator 'i;ascii-numeric' '${1}') { return; }";
    assertThat(decide(PROTON + script.replace("GUARD", guard), message))
        .containsExactly(actions.split(", "));
  }

  @Test
  void protonsListsAndFoldersGetNamesThatWorkHere() {
    Translation translation =
        imported(
            "if header :list \"from\" [\":addrbook:personal?label=My Family\", \":incomingdefaults:spam\"] { fileinto \"spam\"; }");
    assertThat(translation.script())
        .contains(
            "[\":addrbook:My-Family\", \":addrbook:blocked\"]",
            ":specialuse \"\\\\Junk\" \"spam\"");
    assertThat(translation.rules().toString())
        .contains("needs a list \"My-Family\"", "needs a list \"blocked\"");
  }

  @Test
  void anotherServersKeepStillKeepsACopy() throws IOException {
    assertThat(decide("fileinto 'A'; keep;", "Subject: A")).containsExactly("fileinto A", "keep");
  }

  @Test
  void aFieldThatProtonSendsToOtherServersDoesNotMakeAScriptProtons() throws IOException {
    assertThat(decide("if exists 'X-Pm-Message-ID' { keep; } discard;", "X-Pm-Message-ID: 1"))
        .containsExactly("keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      quoteCharacter = '`',
      textBlock =
          """
          jmapquery ;; {'operator': 'NOT', 'conditions': [{'subject': 'invoice'}]} ;; Subject: invoices
          not jmapquery ;; {'text': 'invoice'} ;; Subject: invoices
          not jmapquery ;; {'from': 'a@example.org'} ;; From: "a@example.org via Dev" <dev@example.net>
          """)
  void whatFastmailsSearchSparedIsStillSpared(String test, String query, String message)
      throws IOException {
    assertThat(decide("if " + test + " text:~" + query + "~.~{ discard; }", message))
        .containsExactly("keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      quoteCharacter = '`',
      textBlock =
          """
          {'from': 'a@example.org'} ;; From: A@example.org ;; From: ba@example.org
          {'subject': 'red fox', 'listId': 'dev.example.org'} ;; Subject: fox, red~List-Id: <dev.example.org> ;; Subject: red fox
          {'operator': 'NOT', 'conditions': [{'from': 'x'}, {'header': ['X-Y']}]} ;; Subject: y ;; X-Y: 1
          {'operator': 'OR', 'conditions': [{'to': 'ann'}, {'minSize': 900}]} ;; To: Ann <a@example.org> ;; To: joanna@example.org
          """)
  void fastmailsSearchesBecomeTests(String query, String hit, String miss) throws IOException {
    String script =
        "if jmapquery text:~"
            + query
            + "~.~{ if mailboxidexists 'P1' { set 'L0' 'Y'; } }~"
            + "if string :is '${L0}' 'Y' { fileinto :mailboxid 'P1' 'INBOX.Hit'; }";
    assertThat(decide(script, hit)).containsExactly("fileinto INBOX.Hit");
    assertThat(decide(script, miss)).containsExactly("keep");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {"|fileinto A, fileinto B", "set 'stop' 'Y';|fileinto A"})
  void aLostRuleOfFastmailsHoldsBackOnlyTheRulesThatItStopped(String stop, String actions)
      throws IOException {
    String rule =
        "if allof (not string :is '${stop}' 'Y', jmapquery text:~%s~.~) { set '%s' 'Y'; %s }~";
    String script =
        rule.formatted("{'subject': 'a'}", "L0", "")
            + rule.formatted("{'fromContactCardUid': '1'}", "L1", stop == null ? "" : stop)
            + rule.formatted("{'subject': 'b'}", "L2", "")
            + "if string '${L0}' 'Y' { fileinto 'A'; } if string '${L2}' 'Y' { fileinto 'B'; }";
    assertThat(decide(script, "Subject: A B")).containsExactly(actions.split(", "));
  }

  @Test
  void theOldNotifyBecomesTodays() {
    String script =
        imported(
                """
        require "notify";
        notify :method "mailto" :options ["a@example.org", "b@example.org"] :high :message "$from$: $subject$ $text[20]$";
        notify :method "sms" :options "5551234";
        """)
            .script();
    assertThat(script)
        .contains(
            "require [\"enotify\", \"variables\"];",
            "if header :matches \"subject\" \"*\" { set \"notify_subject\" \"${1}\"; }",
            "notify :importance \"1\" :message \"${notify_from}: ${notify_subject}\" \"mailto:a@example.org,b@example.org\";",
            "# notify :method \"sms\"");
  }

  @Test
  void aWarningCountsTheLinesOfTheImportedFile() throws IOException {
    Cli result = new Imports(folder).run("fileinto \"A\";\naddflag \"x\";\n");

    assertThat(result.out()).startsWith("require");
    assertThat(result.err()).containsPattern("filters:2: .*the fileinto in line 1 ");
  }

  @Test
  void aNotificationThatCouldBeCancelledIsNotSent() {
    assertThat(
            imported(
                    "require \"notify\";\nnotify :options \"a@example.org\";\nif size :over 1M { denotify; }")
                .script())
        .doesNotContainPattern("(?m)^notify");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = " ;; ",
      textBlock =
          """
          keep;~if true { stop; ;; filters:2: this block never ends
          keep;~else { discard; } ;; filters:2: else must follow
          """)
  void aBrokenScriptIsNamedAndNothingIsPrinted(String script, String cause) throws IOException {
    Cli result = new Imports(folder).run(script.replace("~", "\n"));
    assertThat(result.code()).isEqualTo(2);
    assertThat(result.err()).contains(cause);
    assertThat(result.out()).isEmpty();
  }
}
