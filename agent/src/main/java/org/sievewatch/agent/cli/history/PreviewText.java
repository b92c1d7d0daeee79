package org.sievewatch.agent.cli.history;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.sievewatch.agent.cli.history.Table.Cell;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.plan.Wording;
import org.sievewatch.agent.ports.Sighting;
import org.sievewatch.agent.report.Preview;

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
      shell.say(Shell.line(preview.account() + ": there is no message to try the script on."));
    } else if (preview.against().isPresent()) {
      changes(preview.against().get());
    } else {
      heading(
          preview.account()
              + ": what "
              + Words.file(preview.script(), folder)
              + " would do to "
              + scope());
      destinations();
      rules();
      notes();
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
            + Words.file(preview.script(), folder)
            + ", against "
            + Words.file(old, folder)
            + ", changes the fate of "
            + (changed == 0 ? "none" : Words.number(changed))
            + " of "
            + scope());
    preview
        .byChange()
        .forEach(
            (change, rows) -> {
              shell.out().println();
              new Table(shell, "  ")
                  .add(Cell.of("was", Ink.FAINT), Cell.of(change.get(0), Ink.RED))
                  .add(Cell.of("now", Ink.FAINT), Cell.of(change.get(1), Ink.GREEN))
                  .print();
              samples(rows, CHANGES, "    ");
              if (rows.size() > CHANGES) {
                shell.say(
                    "    and "
                        + Words.number(rows.size() - CHANGES)
                        + " more; --html and --json list them all");
              }
            });
  }

  private void destinations() {
    int width = Words.number(preview.total()).length();
    preview
        .byDestination()
        .forEach(
            (destination, rows) -> {
              Ink ink =
                  switch (destination.kind()) {
                    case FOLDER -> Ink.GREEN;
                    case STAY -> Ink.PLAIN;
                    case SEND -> Ink.YELLOW;
                    case DISCARD, ERROR -> Ink.RED;
                  };
              long percent = Math.round(100.0 * rows.size() / preview.total());
              String count = Words.number(rows.size());
              shell.out().println();
              shell
                  .out()
                  .println(
                      " ".repeat(2 + width - count.length())
                          + Ink.BOLD.on(shell, count)
                          + "  "
                          + ink.on(shell, destination.label())
                          + Ink.FAINT.on(shell, "  " + (percent == 0 ? "<1" : percent) + "%"));
              samples(rows, SAMPLES, " ".repeat(width + 6));
            });
  }

  private void samples(List<Preview.Row> rows, int most, String indent) {
    Table table = new Table(shell, indent);
    for (Preview.Row row : rows.subList(0, Math.min(most, rows.size()))) {
      Sighting message = row.message();
      table.add(
          Cell.of(Words.time(message.received(), shell.clock()), Ink.FAINT),
          Cell.of(message.from()).atMost(shell.interactive() ? 28 : 44),
          Cell.of(Words.subject(message)).atMost(44));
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
          Cell.of(Words.number(rule.count())).alignedRight(),
          Cell.of(Words.place(rule.place().file(), rule.place().line(), folder), Ink.CYAN),
          Cell.of(rule.source()).atMost(72));
    }
    table.print();
  }

  private void notes() {
    Map<String, Integer> notes = new LinkedHashMap<>();
    preview
        .rows()
        .forEach(row -> row.fate().notes().forEach(note -> notes.merge(note, 1, Integer::sum)));
    if (notes.isEmpty()) {
      return;
    }
    shell.out().println();
    heading("Errors, and what would be left out");
    Table table = new Table(shell, "  ");
    notes.entrySet().stream()
        .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
        .limit(CHANGES)
        .forEach(
            note ->
                table.add(
                    Cell.of(Words.number(note.getValue())).alignedRight(),
                    Cell.of(note.getKey(), Ink.YELLOW)));
    table.print();
    if (notes.size() > CHANGES) {
      shell.say(
          "  and "
              + Words.number(notes.size() - CHANGES)
              + " more; --html and --json list them all");
    }
  }

  private void heading(String text) {
    shell.out().println(Ink.BOLD.on(shell, text));
  }
}
