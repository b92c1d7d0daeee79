package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.sievewatch.agent.testing.imap.Quirk;

/**
 * A story about one account, read from {@code src/test/resources/scenarios}. Whatever is added
 * there is also interrupted at every step. Each paragraph is one scenario, in lines of {@code key:
 * value}:
 *
 * <ul>
 *   <li>{@code scenario} is its name, {@code quirks} the server's, {@code script} a line of Sieve;
 *       {@code setting} and {@code smtp} are lines of the configuration.
 *   <li>{@code folder}, {@code old} and {@code new} make a folder and deliver mail, dated back by
 *       the last {@code age}. Unless {@code first_run} is set, a first run comes after the old
 *       mail.
 *   <li>{@code do} is {@code run}, {@code apply F}, {@code sweep F}, {@code undo}, {@code retry},
 *       {@code edit} (the script becomes the lines under {@code edited}), or something that the
 *       user or the server does; {@code exit} is the last command's exit code if that is not 0.
 *   <li>{@code outside} opens a way out (see {@link Outside}). {@code do: far} runs the other
 *       account with its {@code far script}, and {@code do: pipe F} is {@code apply --pipe}.
 *   <li>{@code after} is all the mail in the end, and {@code sent} every recipient. {@code in
 *       doubt} is another end, allowed only once the user has been told that a send is in doubt.
 * </ul>
 *
 * <p>Mail is written {@code Folder: subject flags, subject flags | Added-Field: value}. {@code a#2}
 * has the header and the size of {@code a}, and another text.
 */
record Scenario(List<Line> lines) {
  record Line(String key, String value) {}

  private static final List<String> KEYS =
      List.of(
          "scenario",
          "quirks",
          "script",
          "edited",
          "outside",
          "far script",
          "setting",
          "smtp",
          "folder",
          "old",
          "new",
          "age",
          "do",
          "exit",
          "after",
          "sent",
          "in doubt");

  static List<Scenario> all() {
    try (Stream<Path> files =
        Files.list(Path.of(Scenario.class.getResource("/scenarios").toURI()))) {
      List<Scenario> all = new ArrayList<>();
      for (Path file : files.sorted().toList()) {
        for (String paragraph : Files.readString(file).split("\\R\\R")) {
          if (!paragraph.startsWith("#")) {
            all.add(new Scenario(paragraph.lines().map(Scenario::line).toList()));
          }
        }
      }
      all.removeIf(scenario -> !scenario.toString().contains(System.getProperty("scenario", "")));
      return all;
    } catch (IOException | java.net.URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Line line(String text) {
    String[] parts = text.split(": ", 2);
    assertThat(KEYS).contains(parts[0]);
    return new Line(parts[0], parts[1]);
  }

  List<String> values(String key) {
    return lines.stream().filter(line -> line.key().equals(key)).map(Line::value).toList();
  }

  String text(String key) {
    return String.join("\n", values(key));
  }

  List<Quirk> quirks() {
    return values("quirks").stream()
        .flatMap(line -> Stream.of(line.split(" ")))
        .map(Quirk::valueOf)
        .toList();
  }

  /** One {@code Folder: subject flags} for each message under this key, sorted. */
  List<String> mail(String key) {
    List<String> mail = new ArrayList<>();
    for (String line : values(key)) {
      String[] parts = line.split(": ", 2);
      Stream.of(parts[1].split(", "))
          .forEach(one -> mail.add(Play.describe(parts[0], List.of(one.split(" ")))));
    }
    Collections.sort(mail);
    return mail;
  }

  List<String> recipients() {
    return values("sent").stream().flatMap(line -> Stream.of(line.split(", "))).toList();
  }

  void checkMail(Play.Ending ending, Rig.Kind kind) {
    assertThat(shown(ending, "after", kind)).as("the mail on %s", kind).isEqualTo(mail("after"));
    assertThat(ending.recipients()).containsExactlyInAnyOrderElementsOf(recipients());
  }

  /** Holds an undisturbed play to what the scenario says. */
  void check(Play.Ending ending, TestAgent.Result last, Rig.Kind kind) {
    checkMail(ending, kind);
    String exit = values("exit").isEmpty() ? "0" : text("exit");
    assertThat(String.valueOf(last.exit()))
        .as("the exit code of %s", last)
        .matches(exit.replace(" or ", "|"));
  }

  boolean endsInDoubtSo(Play.Ending ending, Rig.Kind kind) {
    return !values("in doubt").isEmpty()
        && shown(ending, "in doubt", kind).equals(mail("in doubt"));
  }

  /** Without the marked leftovers that a server with no UIDPLUS makes unavoidable. */
  private List<String> shown(Play.Ending ending, String key, Rig.Kind kind) {
    List<String> wanted = mail(key);
    return ending.mail().stream()
        .filter(
            line -> !kind.leavesDeleted() || !line.contains("\\Deleted") || wanted.contains(line))
        .toList();
  }

  /** Whether any server can play it: it needs no quirk and no hand in the server. */
  boolean plain() {
    return quirks().isEmpty()
        && values("outside").isEmpty()
        && values("do").stream().noneMatch(step -> step.matches("(renumber|lower|skip|flag) .*"));
  }

  @Override
  public String toString() {
    return text("scenario");
  }
}
