package org.sievewatch.agent.cli.history;

import com.google.gson.JsonObject;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.assembly.Assembly;
import org.sievewatch.agent.cli.setup.ConfigFiles;
import org.sievewatch.agent.cli.shell.AccountOptions;
import org.sievewatch.agent.cli.shell.EntryJson;
import org.sievewatch.agent.cli.shell.OutputOptions;
import org.sievewatch.agent.cli.shell.Progress;
import org.sievewatch.agent.cli.shell.Shell;
import org.sievewatch.agent.pass.Filter;
import org.sievewatch.agent.pass.Job;
import org.sievewatch.agent.pass.Link;
import org.sievewatch.agent.pass.Listener;
import org.sievewatch.agent.pass.Report;
import org.sievewatch.agent.ports.Entry;
import org.sievewatch.agent.ports.Failure;
import org.sievewatch.agent.ports.Problem;
import org.sievewatch.agent.ports.Spot;
import org.sievewatch.agent.report.Fate;
import org.sievewatch.agent.report.Preview;
import org.sievewatch.config.Account;
import org.sievewatch.config.Settings;
import org.sievewatch.engine.action.Outcome;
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
      "  sievewatch preview --script draft.sieve --against filter.sieve",
      "  sievewatch preview --mailbox Archive --html preview.html"
    })
final class PreviewCommand implements Callable<Integer> {
  private final Shell shell;

  @Option(
      names = "--script",
      paramLabel = "S",
      description = "The script (default: the account's).")
  private @Nullable Path script;

  @Option(
      names = "--against",
      paramLabel = "OLD",
      description = "Only the messages whose fate differs from that under this script.")
  private @Nullable Path against;

  @Option(
      names = "--mailbox",
      paramLabel = "M",
      description = "The folder (default: the watched ones).")
  private @Nullable String mailbox;

  @Option(
      names = "--last",
      paramLabel = "N",
      converter = Positive.class,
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

  PreviewCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    Settings settings = ConfigFiles.load(shell, accounts);
    PageFile page = html == null ? null : new PageFile(html);
    List<Preview> previews = new ArrayList<>();
    boolean first = true;
    try (Assembly assembly = Assembly.open(settings, true, shell.env(), shell.clock())) {
      for (Filter filter : assembly.filters()) {
        Optional<Preview> preview = preview(filter);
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
      Asides.hint(shell, output, "Wrote " + page.write(previews, shell.clock().instant()));
    }
    return code;
  }

  /** Empty if a fault came before any message. One account's fault stops no other. */
  private Optional<Preview> preview(Filter filter) {
    Account account = filter.account();
    Path draft = script == null ? account.script() : script;
    Set<Problem> problems = new LinkedHashSet<>();
    try (Link link = filter.link()) {
      Preview preview =
          new Preview(
              account.name(),
              filter.program(draft),
              against == null ? null : filter.program(against));
      for (String folder : mailbox == null ? account.mailboxes() : List.of(mailbox)) {
        Report report = read(filter, link, folder, draft, preview);
        problems.addAll(report.problems());
        // Above all, a refused password is not tried again.
        if (report.failure().isPresent()) {
          break;
        }
      }
      boolean failed =
          problems.stream().anyMatch(problem -> problem.severity() != Problem.Severity.NOTICE);
      return failed && preview.total() == 0 ? Optional.empty() : Optional.of(preview);
    } catch (Failure failure) {
      Problem problem = failure.problem();
      problems.add(
          new Problem(problem.severity(), problem.cause(), account.name() + ": " + problem.text()));
      return Optional.empty();
    } finally {
      for (Problem problem : problems) {
        shell.complain(problem.text());
        code = Math.max(code, problem.severity().exitCode());
      }
    }
  }

  private Report read(Filter filter, Link link, String folder, Path draft, Preview preview) {
    Map<Spot, Fate> old = new HashMap<>();
    if (against != null) {
      // The old script's own errors are part of the comparison, and no fault of this run.
      Report report =
          pass(
              filter,
              link,
              folder,
              against,
              (entry, fate) -> old.put(entry.message().spot(), preview.shared(fate)));
      if (report.severity().compareTo(Problem.Severity.FAILED) > 0) {
        return report;
      }
    }
    return pass(
        filter,
        link,
        folder,
        draft,
        (entry, fate) -> {
          Fate before = old.get(entry.message().spot());
          boolean arrivedMeanwhile = against != null && before == null;
          if (!arrivedMeanwhile && preview.add(entry.message(), fate, before) && output.json()) {
            shell.json(json(filter.account(), entry, fate, before));
          }
        });
  }

  private Report pass(
      Filter filter, Link link, String folder, Path file, BiConsumer<Entry, Fate> each) {
    Job job = Job.preview(filter.account(), folder, file, (int) Math.min(last, Integer.MAX_VALUE));
    try (Progress bar = new Progress(shell, output, filter.account().name())) {
      return filter.apply(
          link,
          job,
          new Listener() {
            @Override
            public void planned(Account account, Entry entry, @Nullable Outcome outcome) {
              each.accept(entry, Fate.of(entry, outcome == null ? List.of() : outcome.fired()));
            }

            @Override
            public void progress(long done, long total) {
              bar.show(done, total);
            }
          });
    }
  }

  private static JsonObject json(Account account, Entry entry, Fate fate, @Nullable Fate before) {
    JsonObject json = EntryJson.of(account, entry);
    json.addProperty("command", "preview");
    json.add("rules", Json.array(fate.fired(), rule -> Json.line(rule.file(), rule.line())));
    if (before != null) {
      json.add("actions_before", Json.strings(before.actions()));
    }
    return json;
  }
}
