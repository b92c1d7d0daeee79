package org.sievewatch.agent.adapter.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.sievewatch.agent.model.Cursor;
import org.sievewatch.agent.model.Decision;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.Operation;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.Run;
import org.sievewatch.agent.model.Step;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.engine.action.Action;

/**
 * The constants that a format stores, so that its fixture means the same when more are added. Each
 * line has a type and a name, and for a note the number of its values.
 */
record StoredKinds(List<String> lines) {
  private static final List<Class<? extends Enum<?>>> TYPES =
      List.of(
          Action.Kind.class,
          Operation.Kind.class,
          Step.Progress.class,
          Note.Kind.class,
          Run.Kind.class,
          Decision.Kind.class,
          Entry.FollowUp.class,
          ListMember.Source.class,
          Cursor.OldMail.class,
          Problem.Severity.class,
          Problem.Kind.class);

  static StoredKinds ofThisBuild() {
    return new StoredKinds(
        TYPES.stream()
            .<Enum<?>>flatMap(type -> Stream.of(type.getEnumConstants()))
            .map(
                kind ->
                    prefix(kind.getDeclaringClass())
                        + kind.name()
                        + (kind instanceof Note.Kind note ? " " + valuesShown(note) : ""))
            .toList());
  }

  static StoredKinds read(String resource) throws IOException {
    try (InputStream in = StoredKinds.class.getResourceAsStream(resource)) {
      return new StoredKinds(new String(in.readAllBytes(), UTF_8).lines().toList());
    }
  }

  <E extends Enum<E>> List<E> of(Class<E> type) {
    return words(type).map(words -> Enum.valueOf(type, words[1])).toList();
  }

  /** One note of each kind, with a value for each place in its wording. */
  List<Note> notes() {
    return words(Note.Kind.class)
        .map(words -> Note.Kind.valueOf(words[1]).of(values(Integer.parseInt(words[2]))))
        .toList();
  }

  private Stream<String[]> words(Class<?> type) {
    return lines.stream()
        .filter(line -> line.startsWith(prefix(type)))
        .map(line -> line.split(" "));
  }

  private static long valuesShown(Note.Kind kind) {
    return Stream.of(values(9)).filter(Wording.note(kind.of(values(9)))::contains).count();
  }

  private static String[] values(int count) {
    return IntStream.range(0, count).mapToObj(index -> "value" + index).toArray(String[]::new);
  }

  private static String prefix(Class<?> type) {
    return type.getEnclosingClass().getSimpleName() + "." + type.getSimpleName() + " ";
  }
}
