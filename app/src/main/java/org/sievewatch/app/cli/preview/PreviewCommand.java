package org.sievewatch.app.cli.preview;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.preview.Preview;
import org.sievewatch.agent.service.preview.PreviewService;
import org.sievewatch.agent.service.preview.PreviewedMessage;
import org.sievewatch.agent.service.scripts.ScriptService;
import org.sievewatch.agent.service.wiring.ReadOnlyWiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.options.PositiveNumber;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Progress;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "preview",
    description = {
      "Say what a script would do to real mail.",
      "It changes nothing, on the server or in the state."
    },
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sievewatch preview --last 500",
      "  sievewatch preview --changed",
      "  sievewatch preview --script draft.sieve --against filter.sieve",
      "  sievewatch preview --mailbox Archive --html preview.html"
    })
public final class PreviewCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(
      names = "--script",
      paramLabel = "S",
      description = "The script (default: the account's).")
  private @Nullable Path script;

  @Option(
      names = "--against",
      paramLabel = "OLD",
      description = "Only the messages whose result differs from that under this script.")
  private @Nullable Path against;

  @Option(
      names = "--changed",
      description = "Only what your latest edit changes, also for mail that has been filed.")
  private boolean changed;

  @Option(
      names = "--mailbox",
      paramLabel = "M",
      description =
          "A folder, or a pattern such as 'Lists/*'. May be repeated (default: the watched ones).")
  private List<String> mailboxes = new ArrayList<>();

  @Option(
      names = "--last",
      paramLabel = "N",
      converter = PositiveNumber.class,
      description = "Only the newest N messages of each folder.")
  private long last;

  @Option(
      names = "--html",
      paramLabel = "FILE",
      description = "Also write a page to explore in a browser.")
  private @Nullable Path html;

  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  private int code;

  public PreviewCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    if (changed && against != null) {
      throw Failure.misconfigured(
          "--changed compares with the earlier version by itself. Leave --against out.");
    }
    Settings settings = ConfigFiles.load(shell, accounts);
    PageFile page = html == null ? null : new PageFile(html);
    List<Preview> previews = new ArrayList<>();
    boolean first = true;
    try (ReadOnlyWiring wiring = ReadOnlyWiring.open(settings, shell.process())) {
      for (Account account : settings.accounts()) {
        Optional<Preview> preview = preview(new PreviewService(wiring), account);
        if (preview.isPresent() && !output.json()) {
          shell.out().print(first ? "" : System.lineSeparator());
          new PreviewText(shell, preview.get(), settings.folder()).print();
          first = false;
        }
        if (page != null) {
          preview.ifPresent(previews::add);
        }
      }
    }
    if (page != null && !previews.isEmpty()) {
      Remarks.hint(shell, output, "Wrote " + page.write(previews, shell.clock().instant()));
    }
    return code;
  }

  /** Empty if a fault came before any message. One account's fault stops no other. */
  private Optional<Preview> preview(PreviewService service, Account account) {
    PreviewService.Result result;
    try (Progress bar = new Progress(shell, output, account.name())) {
      result =
          changed
              ? service.changes(account, request(account), observer(bar))
              : service.preview(account, request(account), observer(bar));
    } catch (Failure failure) {
      result =
          new PreviewService.Result(
              Optional.empty(), List.of(failure.problem().about(account.name())));
    }
    for (Problem problem : result.problems()) {
      shell.complain(problem.text());
      code = Math.max(code, problem.severity().exitCode());
    }
    return result.preview();
  }

  private PreviewService.Request request(Account account) {
    return new PreviewService.Request(
        script == null
            ? ScriptService.compileActive(account)
            : ScriptService.compile(script, account),
        against == null ? null : ScriptService.compile(against, account),
        mailboxes,
        (int) Math.min(last, Integer.MAX_VALUE));
  }

  private PreviewService.Observer observer(Progress bar) {
    return new PreviewService.Observer() {
      @Override
      public void message(Supplier<PreviewedMessage> message) {
        if (output.json()) {
          shell.json(message.get());
        }
      }

      @Override
      public void progress(long done, long total) {
        bar.show(done, total);
      }
    };
  }
}
