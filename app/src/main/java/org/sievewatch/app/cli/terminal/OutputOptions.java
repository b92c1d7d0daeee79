package org.sievewatch.app.cli.terminal;

import picocli.CommandLine.Option;

/** The options of every command. */
public final class OutputOptions {
  @Option(names = "--json", description = "Print one JSON object a line.")
  private boolean json;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  private boolean quiet;
  private boolean verbose;

  @Option(
      names = {"-v", "--verbose"},
      description = "Log more, with stack traces.")
  void verbose(boolean given) {
    verbose = given;
    if (given) {
      StderrLog.threshold(org.slf4j.event.Level.DEBUG);
    }
  }

  @Option(
      names = {"-q", "--quiet"},
      description = "Log only warnings and errors.")
  void quiet(boolean given) {
    quiet = given;
    if (given) {
      StderrLog.threshold(org.slf4j.event.Level.WARN);
    }
  }

  public boolean verbose() {
    return verbose;
  }

  public boolean quiet() {
    return quiet;
  }

  public boolean json() {
    return json;
  }
}
