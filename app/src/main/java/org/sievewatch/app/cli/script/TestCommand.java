package org.sievewatch.app.cli.script;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.files.AddressBooks;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.service.json.Json;
import org.sievewatch.agent.service.scripts.ScriptFile;
import org.sievewatch.agent.service.scripts.TestResult;
import org.sievewatch.agent.service.scripts.TestSurroundings;
import org.sievewatch.agent.service.scripts.TestView;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.config.Account;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.compile.Diagnostic;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.message.Unavailable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "test",
    customSynopsis = {
      "sievewatch test [OPTIONS] SCRIPT MESSAGE...",
      "       sievewatch test [OPTIONS] --batch FILE"
    },
    description = {
      "Run a script on saved mail, and print what it decides. Nothing is filed or sent.",
      "No account is needed; --config or --account adds an account's addresses and lists."
    },
    footer = {
      "",
      "Examples:",
      "  sievewatch test filter.sieve message.eml --explain",
      "  sievewatch test filter.sieve archive.mbox ~/Maildir --json",
      "  sievewatch test filter.sieve - --list blocked=blocked.txt < message.eml",
      "  sievewatch test away.sieve message.eml --to me@example.org --now 2026-08-01",
      "  sievewatch test --batch cases.jsonl",
      "",
      "A batch has a case on each line. Its paths start at the batch's folder:",
      "  {\"id\":\"c1\",\"script\":\"a.sieve\",\"message\":\"a.eml\"}",
      "A case may also set from, to, now, global_scripts, folders, flags and lists.",
      "With `expect`, it is a test, and the command exits 1 if it fails:",
      "  \"expect\":[{\"action\":\"fileinto\",\"mailbox\":\"Bills\"}]"
    })
final class TestCommand implements Callable<Integer> {
  private record Line(String message, @Json.Inline TestView result) {}

  @Parameters(index = "0", arity = "0..1", paramLabel = "SCRIPT", description = "The Sieve script.")
  private @Nullable Path script;

  @Parameters(
      index = "1..*",
      paramLabel = "MESSAGE",
      description = "An .eml file, an mbox, a maildir, or - for standard input.")
  private final List<Path> messages = new ArrayList<>();

  @Option(
      names = "--batch",
      paramLabel = "FILE",
      description = "Run the cases in a file of JSON lines.")
  private @Nullable Path batch;

  @Option(
      names = "--from",
      paramLabel = "ADDRESS",
      description = "The envelope's sender, \"\" for the null sender (default: Return-Path).")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "ADDRESS",
      description =
          "The envelope's recipient, and so your own address (default: Delivered-To or the like).")
  private @Nullable String to;

  @Option(names = "--now", paramLabel = "TIME", description = "The current time, in ISO 8601.")
  private @Nullable String now;

  @Option(
      names = "--list",
      paramLabel = "NAME=FILE",
      description = "A file for :list \":addrbook:NAME\".")
  private final Map<String, Path> lists = new LinkedHashMap<>();

  @Option(names = "--explain", description = "Show the lines that decided.")
  private boolean explain;

  @Mixin final ScriptOptions options = new ScriptOptions();
  @Mixin final OutputOptions output = new OutputOptions();

  private final Shell shell;
  private int code;

  TestCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    if (batch != null && script == null) {
      Optional<Account> account = ScriptOptions.accountFor(batch, options.named(shell));
      return new TestBatch(
              shell, batch, surroundings(account), options.globalScripts(account), explain)
          .run();
    }
    if (batch != null || script == null || messages.isEmpty()) {
      throw Failure.misconfigured(
          "name a script and a message, as in `sievewatch test filter.sieve message.eml`, or else only --batch FILE.");
    }
    Optional<Account> account = ScriptOptions.accountFor(script, options.named(shell));
    TestSurroundings surroundings = surroundings(account);
    ScriptFile source = new ScriptFile(script, options.globalScripts(account));
    Compilation compiled = source.compile();
    if (compiled.program() == null
        && messages.get(messages.size() - 1).toString().endsWith(".sieve")) {
      throw Failure.misconfigured(
          "the script comes first, and then the messages; " + script + " is no script.");
    }
    for (Diagnostic diagnostic : compiled.diagnostics()) {
      shell.err().println(SafeText.lines(diagnostic.render()));
    }
    if (compiled.program() == null) {
      raise(source.severity());
      if (!output.json()) {
        return code;
      }
    }
    MailFiles mail =
        new MailFiles(
            (name, message) ->
                print(name, message, TestResult.of(compiled, surroundings, message)));
    messages.forEach(given -> read(given, mail));
    return code;
  }

  private TestSurroundings surroundings(Optional<Account> account) {
    Map<String, Path> files = new HashMap<>(account.map(Account::lists).orElse(Map.of()));
    files.putAll(lists);
    AddressBooks books = new AddressBooks(files);
    books.refresh();
    return new TestSurroundings(shell.clock(), books, account, shell.env()).with(from, to, now);
  }

  private void read(Path given, MailFiles mail) {
    try {
      if (given.toString().equals("-")) {
        mail.read("-", shell.in());
      } else if (Files.isDirectory(given)) {
        List<Path> files = MailFiles.files(given);
        if (files.isEmpty()) {
          shell.complain("warning: " + given + " holds no messages.");
        }
        files.forEach(file -> read(file, mail));
      } else {
        mail.read(given);
      }
    } catch (IOException e) {
      unreadable(given, Failure.reason(e));
    } catch (Unavailable e) {
      unreadable(given, String.valueOf(e.getMessage()));
    }
  }

  private void unreadable(Path file, String why) {
    shell.complain("cannot read " + file + ": " + why + ".");
    raise(Problem.Severity.MISCONFIGURED);
  }

  private void print(String name, Message message, TestResult tested) {
    if (Stream.of("from", "to", "subject", "date", "received")
        .allMatch(field -> message.firstRaw(field).isEmpty())) {
      shell.complain(
          "warning: "
              + name
              + " has no From, To or Subject. Is it a message, saved as .eml or mbox?");
    }
    if (tested.outcome().error() != null) {
      raise(Problem.Severity.FAILED);
    }
    if (output.json()) {
      shell.json(new Line(name, TestView.of(tested, explain)));
    } else {
      ResultText.lines(name, message, tested.outcome(), explain)
          .forEach(line -> shell.say(SafeText.line(line)));
    }
  }

  private void raise(Problem.Severity severity) {
    code = Math.max(code, severity.exitCode());
  }
}
