package org.sievewatch.app.cli.lists;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.lists.ListEditService;
import org.sievewatch.agent.service.lists.ListService;
import org.sievewatch.agent.service.lists.MemberView;
import org.sievewatch.agent.service.lists.NamedList;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.Formats;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.Table;
import org.sievewatch.app.cli.terminal.Table.Cell;
import org.sievewatch.app.cli.terminal.TextStyle;
import org.sievewatch.config.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The {@code lists} command. */
@Command(
    name = "lists",
    description = {
      "Show the addresses on your lists, or add or remove one.",
      "It connects to no server: lists learn only during `run`."
    },
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sievewatch lists blocked",
      "  sievewatch lists blocked --add @spam.example     A whole domain",
      "  sievewatch lists blocked --remove ann@example.org"
    })
public final class ListsCommand implements Runnable {
  private static final int PAGE = 1000;

  private final Shell shell;

  @Parameters(paramLabel = "NAME", arity = "0..1", description = "The list (default: all).")
  private @Nullable String name;

  @Option(
      names = "--add",
      paramLabel = "ADDRESS",
      description = "Put this address on the list. May be repeated.")
  private List<String> add = new ArrayList<>();

  @Option(
      names = "--remove",
      paramLabel = "ADDRESS",
      description = "Take this address off the list. May be repeated.")
  private List<String> remove = new ArrayList<>();

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  public ListsCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public void run() {
    if (add.isEmpty() && remove.isEmpty()) {
      show(ConfigFiles.load(shell, accounts));
    } else if (name == null) {
      throw Failure.misconfigured(
          "name the list to change, as in `sievewatch lists blocked --add name@example.org`.");
    } else {
      edit(ConfigFiles.load(shell, accounts), name);
    }
  }

  private void show(Settings settings) {
    List<NamedList> lists = NamedList.in(settings, Optional.ofNullable(name));
    if (lists.isEmpty()) {
      Remarks.nothing(
          shell,
          output,
          "No list is configured. For a block folder, add lists.blocked = { senders_in = \"Blocked\" } to your account.");
    }
    try (ReadOnlyWiring wiring = ReadOnlyWiring.open(settings, shell.process())) {
      for (NamedList list : lists) {
        Iterator<MemberView> members = new ListService(wiring).members(list).iterator();
        if (output.json()) {
          members.forEachRemaining(shell::json);
        } else {
          print(list, members, settings.accounts().size() > 1);
        }
      }
    }
  }

  private void print(NamedList list, Iterator<MemberView> members, boolean named) {
    String source =
        list.learned()
            .map(
                learned ->
                    "learns the " + Formats.name(learned.learns()) + " in " + learned.folder())
            .orElseGet(() -> list.file().orElseThrow().toString());
    shell
        .out()
        .println(
            TextStyle.BOLD.on(shell, (named ? list.account().name() + ": " : "") + list.name())
                + TextStyle.FAINT.on(shell, "  " + source));
    if (!members.hasNext()) {
      shell.say("  Nobody is on it.");
    }
    Table table = new Table(shell, "  ");
    // An error on the output is a reader that has had enough, such as head.
    while (members.hasNext() && !shell.out().checkError()) {
      for (int row = 0; row < PAGE && members.hasNext(); row++) {
        MemberView member = members.next();
        Instant since = member.since();
        table.add(
            since == null
                ? List.of(Cell.of(member.address()))
                : List.of(
                    Cell.of(member.address()),
                    Cell.of(Formats.time(since, shell.clock()), TextStyle.FAINT),
                    Cell.of(why(member))));
      }
      table.print();
    }
  }

  private static String why(MemberView member) {
    return switch (member.source()) {
      case FILE -> "";
      case FOUND -> "a message was in " + member.mailbox();
      case MOVED -> "you moved a message to " + member.mailbox();
      case SENT -> "you wrote to it";
      case ADDED -> "you added it";
    };
  }

  private void edit(Settings settings, String list) {
    List<MemberView> changes =
        new ListEditService(
                settings,
                shell.clock(),
                () -> Wiring.open(settings, shell.process(), (done, total) -> {}))
            .edit(list, add, remove);
    for (MemberView change : changes) {
      if (output.json()) {
        shell.json(change);
      } else {
        shell.say(
            SafeText.line(
                change.address()
                    + (change.change() == MemberView.Change.ADDED ? " is now on " : " is now off ")
                    + change.list()
                    + "."));
      }
    }
    if (changes.isEmpty()) {
      Remarks.nothing(
          shell,
          output,
          "Nothing has changed: "
              + (add.isEmpty() ? "that is not on " : "that is already on ")
              + list
              + ".");
    }
  }
}
