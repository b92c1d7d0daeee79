package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.agent.testing.imap.Fault;

/** An original goes only for its real edit, and an edit is stored only for an original in place. */
class StoredEditTest {
  @RegisterExtension static final SharedTestState BENCH = new SharedTestState();

  private static final String EDIT = "addheader \"X-Edit\" \"1\";";
  private static final String BASE64 = "Content-Transfer-Encoding: base64\r\n";

  static Stream<Named<UnaryOperator<String>>> otherTexts() {
    return Stream.of(
        Named.of("the original", text -> text.replace("X-Edit: 1\r\n", "")),
        Named.of("a rewritten original", text -> text.replace("X-Edit: 1", "X-Server: 1")),
        Named.of("another body", text -> text.replace("The text", "A word")),
        Named.of("half a body", text -> BASE64 + text.replace(" of a.", "")),
        Named.of("no body", text -> text.replace("The text of a.\r\n", "")));
  }

  @ParameterizedTest
  @MethodSource("otherTexts")
  void theOriginalStaysIfTheServerStoresSomethingElse(UnaryOperator<String> change) {
    for (Rig.Kind kind : Rig.Kind.values()) {
      try (Rig rig = new Rig(BENCH, kind.with(List.of())).filtering(EDIT + "fileinto \"A\";")) {
        rig.imap.onAppend(change);
        rig.deliver("a");
        TestAgent.Result run = rig.agent.run();
        assertThat(run.exit()).isEqualTo(1);
        assertThat(run.told()).contains("does not show the edited text");
        assertThat(rig.visible()).contains("INBOX: a").doesNotContain("Trash: a");
      }
    }
  }

  @Test
  void whatIsFoundAfterALostReplyIsReadBackToo() {
    try (Rig rig = new Rig(BENCH).filtering(EDIT + "fileinto \"A\";")) {
      rig.imap.onAppend(text -> text.replace("X-Edit: 1\r\n", ""));
      rig.imap.faults().once("APPEND", Fault.REPLY_LOST);
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      assertThat(rig.account.subjects("INBOX")).containsExactly("a");
    }
  }

  static Stream<Named<UnaryOperator<String>>> rewrites() {
    return Stream.of(
        Named.of("a further field", text -> "X-Server: 1\r\n" + text),
        Named.of(
            "another From",
            text ->
                text.replace("From: sender@example.com", "From: \"sender\" <sender@example.com>")),
        Named.of("a quoted line", text -> text.replace("The text", ">The text") + "\r\n"),
        Named.of(
            "a recoded body",
            text -> BASE64 + text.replace("The text of a.", "VGhlIHRleHQgb2YgYS4=")));
  }

  @ParameterizedTest
  @MethodSource("rewrites")
  void aServerMayRewriteAnEditThatItKeeps(UnaryOperator<String> change) {
    try (Rig rig = new Rig(BENCH).filtering(EDIT + "fileinto \"A\";")) {
      rig.imap.onAppend(change);
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible()).containsExactly("A: a", "Trash: a");
    }
  }

  @Test
  void anEditThatWaitedFollowsWhatTheUserHasDoneSince() {
    try (Rig rig = new Rig(BENCH).filtering(EDIT)) {
      rig.deliver("deleted", "moved", "marked", "read");
      rig.imap.faults().always("APPEND", Fault.reply("NO [OVERQUOTA] Quota exceeded"));
      assertThat(rig.agent.run().exit()).isEqualTo(3);
      rig.account.delete("INBOX", "deleted");
      rig.account.drag("INBOX", "moved", "Junk");
      rig.account.flag("INBOX", "marked", "\\Deleted");
      rig.account.flag("INBOX", "read", "\\Seen");
      rig.imap.faults().clear();
      assertThat(rig.agent.run().exit()).isZero();
      assertThat(rig.visible())
          .containsExactly("INBOX: read \\Seen", "Junk: moved", "Trash: read \\Seen");
      assertThat(rig.account.mail("INBOX", "read").field("X-Edit")).isEqualTo("1");
    }
  }

  @Test
  void aRefusedRedirectLeavesAnEditedMessageThereOnce() {
    try (Rig rig = new Rig(BENCH).filtering(EDIT + "redirect :copy \"me@example.org\";")) {
      rig.deliver("a");
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      assertThat(rig.visible()).containsExactly("INBOX: a", "Trash: a");
    }
  }

  @Test
  void applyFinishesAnEditWhoseOriginalCouldNotBeMoved() {
    try (Rig rig = new Rig(BENCH).filtering(EDIT)) {
      rig.deliver("a");
      rig.imap.faults().always("UID MOVE", Fault.reply("NO [NOPERM] Permission denied"));
      assertThat(rig.agent.run().exit()).isEqualTo(1);
      rig.imap.faults().clear();
      assertThat(rig.agent.apply("INBOX").exit()).isZero();
      assertThat(rig.visible()).containsExactly("INBOX: a", "Trash: a");
      assertThat(rig.account.mail("INBOX", "a").field("X-Edit")).isEqualTo("1");
    }
  }
}
