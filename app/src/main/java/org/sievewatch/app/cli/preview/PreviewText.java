package org.sievewatch.app.cli.preview;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.sievewatch.agent.model.MessageSnapshot;
import org.sievewatch.agent.model.Note;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.model.Wording;
import org.sievewatch.agent.service.preview.Preview;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.Table;
import org.sievewatch.app.cli.terminal.Table.Cell;
import org.sievewatch.app.cli.terminal.TextStyle;

/** Prints a preview for people. */
final class PreviewText {
  private static final int SAMPLES = 3;
  private static final int CHANGES = 20;

  private final Shell shell;
  private final Preview preview;
  private final Path folder;

  /** Scripts under {@code folder} are named from there. */
  PreviewText(Shell shell, Preview preview, Path folder) {
    this.shell = shell;
    this.preview = preview;
    this.folder = folder;
  }

  void print() {
    if (preview.total() == 0) {
      shell.say(SafeText.line(preview.account() + ": there is no message to try the script on."));
    } else if (preview.against().isPresent()) {
      changes(preview.against().get());
    } else {
      heading(
          preview.account()
              + ": what "
              + Formats.file(preview.script(), folder)
              + " would do to "
              + scope());
      destinations();
      rules();
      notes("Errors", note -> note.kind() == Note.Kind.SCRIPT_ERROR);
      notes("Notes, and what would be left out", note -> note.kind() != Note.Kind.SCRIPT_ERROR);
    }
  }

  private String scope() {
    return Wording.messages(preview.total()) + " in " + String.join(", ", preview.mailboxes());
  }

  private void changes(String old) {
    int changed = preview.rows().size();
    heading(
        preview.account()
            + ": "
            + Formats.file(preview.script(), folder)
            + ", against "
            + (old.equals(preview.script()) ? "its earlier version" : Formats.file(old, folder))
            + ", changes the result for "
            + (changed == 0 ? "none" : Formats.number(changed))
            + " of "
            + scope());
    preview
        .byChange()
        .forEach(
            (change, rows) -> {
              shell.out().println();
              new Table(shell, "  ")
                  .add(Cell.of("was", TextStyle.FAINT), Cell.of(change.get(0), TextStyle.RED))
                  .add(Cell.of("now", TextStyle.FAINT), Cell.of(change.get(1), TextStyle.GREEN))
                  .print();
              samples(rows, CHANGES, "    ");
              if (rows.size() > CHANGES) {
                shell.say(
                    "    and "
                        + Formats.number(rows.size() - CHANGES)
                        + " more; --html and --json list them all");
              }
            });
  }

  private void destinations() {
    int width = Formats.number(preview.total()).length();
    preview
        .byDestination()
        .forEach(
            (destination, rows) -> {
              TextStyle style =
                  switch (destination.kind()) {
                    case FOLDER -> TextStyle.GREEN;
                    case STAY -> TextStyle.PLAIN;
                    case SEND, NEW_FOLDER, TIMER, UNKNOWN -> TextStyle.YELLOW;
                    case DISCARD, ERROR -> TextStyle.RED;
                  };
              long percent = Math.round(100.0 * rows.size() / preview.total());
              String count = Formats.number(rows.size());
              shell.out().println();
              shell
                  .out()
                  .println(
                      " ".repeat(2 + width - count.length())
                          + TextStyle.BOLD.on(shell, count)
                          + "  "
                          + style.on(shell, destination.label())
                          + TextStyle.FAINT.on(
                              shell, "  " + (percent == 0 ? "<1" : percent) + "%"));
              samples(rows, SAMPLES, " ".repeat(width + 6));
            });
  }

  private void samples(List<Preview.Row> rows, int most, String indent) {
    Table table = new Table(shell, indent);
    for (Preview.Row row : rows.subList(0, Math.min(most, rows.size()))) {
      MessageSnapshot message = row.message();
      table.add(
          Cell.of(Formats.time(message.received(), shell.clock()), TextStyle.FAINT),
          Cell.of(message.from()).atMost(shell.interactive() ? 28 : 44),
          Cell.of(Formats.subject(message)).atMost(44));
    }
    table.print();
  }

  private void rules() {
    List<Preview.RuleCount> rules = preview.rules();
    rules("Rules that fired", rules.stream().filter(rule -> rule.count() > 0).toList());
    rules("Rules that never fired", rules.stream().filter(rule -> rule.count() == 0).toList());
  }

  private void rules(String title, List<Preview.RuleCount> rules) {
    if (rules.isEmpty()) {
      return;
    }
    shell.out().println();
    heading(title);
    Table table = new Table(shell, "  ");
    for (Preview.RuleCount rule : rules) {
      table.add(
          Cell.of(Formats.number(rule.count())).alignedRight(),
          Cell.of(Formats.place(rule.place().file(), rule.place().line(), folder), TextStyle.CYAN),
          Cell.of(rule.source()).atMost(72));
    }
    table.print();
  }

  private void notes(String title, Predicate<Note> wanted) {
    Map<String, Integer> notes = new LinkedHashMap<>();
    preview
        .rows()
        .forEach(
            row ->
                row.predicted().notes().stream()
                    .filter(wanted)
                    .forEach(note -> notes.merge(Wording.note(note), 1, Integer::sum)));
    if (notes.isEmpty()) {
      return;
    }
    shell.out().println();
    heading(title);
    Table table = new Table(shell, "  ");
    notes.entrySet().stream()
        .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
        .limit(CHANGES)
        .forEach(
            note ->
                table.add(
                    Cell.of(Formats.number(note.getValue())).alignedRight(),
                    Cell.of(note.getKey(), TextStyle.YELLOW)));
    table.print();
    if (notes.size() > CHANGES) {
      shell.say(
          "  and "
              + Formats.number(notes.size() - CHANGES)
              + " more; --html and --json list them all");
    }
  }

  private void heading(String text) {
    shell.out().println(TextStyle.BOLD.on(shell, text));
  }
}
