package org.sievewatch.app.cli.preview;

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
import org.sievewatch.agent.filter.Filter;
import org.sievewatch.agent.filter.report.PassListener;
import org.sievewatch.agent.filter.report.PassReport;
import org.sievewatch.agent.filter.select.ApplyJob;
import org.sievewatch.agent.filter.session.ReconnectingSession;
import org.sievewatch.agent.model.Entry;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.MessageRef;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.service.preview.PredictedOutcome;
import org.sievewatch.agent.service.preview.Preview;
import org.sievewatch.agent.service.wiring.Wiring;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.options.PositiveNumber;
import org.sievewatch.app.cli.terminal.EntryJson;
import org.sievewatch.app.cli.terminal.Json;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Progress;
import org.sievewatch.app.cli.terminal.Remarks;
import org.sievewatch.app.cli.terminal.Shell;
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
    Settings settings = ConfigFiles.load(shell, accounts);
    PageFile page = html == null ? null : new PageFile(html);
    List<Preview> previews = new ArrayList<>();
    boolean first = true;
    try (Wiring wiring = Wiring.open(settings, true, shell.env(), shell.clock())) {
      for (Filter filter : wiring.filters()) {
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
      Remarks.hint(shell, output, "Wrote " + page.write(previews, shell.clock().instant()));
    }
    return code;
  }

  /** Empty if a fault came before any message. One account's fault stops no other. */
  private Optional<Preview> preview(Filter filter) {
    Account account = filter.account();
    Path draft = script == null ? account.script() : script;
    Set<Problem> problems = new LinkedHashSet<>();
    try (ReconnectingSession link = filter.link()) {
      Preview preview =
          new Preview(
              account.name(),
              filter.program(draft),
              against == null ? null : filter.program(against));
      for (String folder : mailbox == null ? account.mailboxes() : List.of(mailbox)) {
        PassReport report = read(filter, link, folder, draft, preview);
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

  private PassReport read(
      Filter filter, ReconnectingSession link, String folder, Path draft, Preview preview) {
    Map<MessageRef, PredictedOutcome> old = new HashMap<>();
    if (against != null) {
      // The old script's own errors are part of the comparison, and no fault of this run.
      PassReport report =
          pass(
              filter,
              link,
              folder,
              against,
              (entry, predicted) -> old.put(entry.message().ref(), preview.shared(predicted)));
      if (report.severity().compareTo(Problem.Severity.FAILED) > 0) {
        return report;
      }
    }
    return pass(
        filter,
        link,
        folder,
        draft,
        (entry, predicted) -> {
          PredictedOutcome before = old.get(entry.message().ref());
          boolean arrivedMeanwhile = against != null && before == null;
          if (!arrivedMeanwhile
              && preview.add(entry.message(), predicted, before)
              && output.json()) {
            shell.json(json(filter.account(), entry, predicted, before));
          }
        });
  }

  private PassReport pass(
      Filter filter,
      ReconnectingSession link,
      String folder,
      Path file,
      BiConsumer<Entry, PredictedOutcome> each) {
    ApplyJob job =
        ApplyJob.preview(filter.account(), folder, file, (int) Math.min(last, Integer.MAX_VALUE));
    try (Progress bar = new Progress(shell, output, filter.account().name())) {
      return filter.apply(
          link,
          job,
          new PassListener() {
            @Override
            public void planned(Account account, Entry entry, @Nullable Outcome outcome) {
              each.accept(
                  entry, PredictedOutcome.of(entry, outcome == null ? List.of() : outcome.fired()));
            }

            @Override
            public void progress(long done, long total) {
              bar.show(done, total);
            }
          });
    }
  }

  private static JsonObject json(
      Account account, Entry entry, PredictedOutcome predicted, @Nullable PredictedOutcome before) {
    JsonObject json = EntryJson.of(account, entry);
    json.addProperty("command", "preview");
    json.add("rules", Json.array(predicted.fired(), rule -> Json.line(rule.file(), rule.line())));
    if (before != null) {
      json.add("actions_before", Json.strings(before.actions()));
    }
    return json;
  }
}
