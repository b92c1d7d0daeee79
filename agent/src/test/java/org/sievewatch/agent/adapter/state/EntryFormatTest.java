package org.sievewatch.agent.adapter.state;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.sievewatch.agent.model.ChosenAction;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.engine.action.Action;

class EntryFormatTest {
  @Test
  void everyConstantHasACode() {
    assertThat(StepFormat.ACTIONS).containsExactlyInAnyOrder(Action.Kind.values());
    assertThat(StepFormat.OPERATIONS).containsExactlyInAnyOrder(Operation.Kind.values());
    assertThat(StepFormat.PROGRESS).containsExactlyInAnyOrder(Step.Progress.values());
    assertThat(EntryFormat.RUNS).containsExactlyInAnyOrder(Run.Kind.values());
    assertThat(EntryFormat.DECISIONS).containsExactlyInAnyOrder(Decision.Kind.values());
  }

  @Test
  void textsComeBackInTheirOwnCase() {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      String alphabet = i % 2 == 0 ? "azAZ@[`{ \n\0" : "aZßİ\uD800\n";
      Supplier<String> text =
          () ->
              random
                  .ints(random.nextInt(30), 0, alphabet.length())
                  .mapToObj(at -> alphabet.substring(at, at + 1))
                  .collect(Collectors.joining());
      MessageTexts texts = new MessageTexts(text.get(), text.get(), text.get());
      BinaryOut out = new BinaryOut();

      byte[] words = texts.write(out);

      assertThat(MessageTexts.read(new BinaryIn(out.end()), words)).isEqualTo(texts);
      assertThat(words)
          .isEqualTo(
              RowKeys.folded(texts.subject() + "\n" + texts.from() + "\n" + texts.messageId()));
    }
  }

  @Test
  void aNoteKeepsTheNotesBehindIt() {
    Note note =
        Note.Kind.GIVEN_UP
            .of()
            .because(Note.Kind.FOLDER_UNOPENED.of("100%").because(Note.Kind.SERVER_SAID.of("NO")));
    BinaryOut out = new BinaryOut();

    StepFormat.writeNote(out, note);

    assertThat(Wording.note(StepFormat.readNote(new BinaryIn(out.end()))))
        .isEqualTo("given up after three days; 100% cannot be opened; the server said: NO");
  }

  @ParameterizedTest
  @CsvSource({
    "keep, KEEP, '', 0",
    "keep [\\Seen $Work] (edited), KEEP, '', 2",
    "fileinto [Gmail]/All Mail, FILEINTO, [Gmail]/All Mail, 0",
    "fileinto Lists/dev [\\Flagged], FILEINTO, Lists/dev, 1",
    "fileinto A (edited), FILEINTO, A, 0",
    "discard, DISCARD, '', 0",
    "reject, REJECT, '', 0",
    "redirect a@example.org, REDIRECT, a@example.org, 0",
    "vacation a@example.org, VACATION, a@example.org, 0",
    "notify mailto:a@example.org, NOTIFY, mailto:a@example.org, 0"
  })
  void anActionOfFormatOneIsTypedAndShownInTheSameWords(
      String words, Action.Kind kind, String target, int flags) {
    ChosenAction action = Format1Entry.action(words).orElseThrow();

    assertThat(action.kind()).isEqualTo(kind);
    assertThat(action.target()).isEqualTo(target);
    assertThat(action.flags()).hasSize(flags);
    assertThat(Wording.action(action)).isEqualTo(words);
  }
}
