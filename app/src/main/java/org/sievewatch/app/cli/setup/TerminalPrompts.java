package org.sievewatch.app.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URI;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.app.cli.terminal.Browser;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.setup.Prompts;

/** Talks with the user on standard error, which leaves standard output to the results. */
final class TerminalPrompts implements Prompts {

  private final Shell shell;
  private final boolean json;
  private final BufferedReader input;

  TerminalPrompts(Shell shell, boolean json) {
    this.shell = shell;
    this.json = json;
    this.input = new BufferedReader(new InputStreamReader(shell.in(), UTF_8));
  }

  @Override
  public boolean canAsk() {
    return shell.interactive();
  }

  @Override
  public void say(String text) {
    shell.err().println(SafeText.lines(text));
    shell.err().flush();
  }

  @Override
  public String ask(String question) {
    if (canAsk()) {
      shell.err().print(question + " ");
      shell.err().flush();
    }
    try {
      return Objects.requireNonNullElse(input.readLine(), "").strip();
    } catch (IOException closed) {
      throw Failure.misconfigured("cannot read standard input: " + closed.getMessage() + ".");
    }
  }

  @Override
  public String askSecret(String question) {
    char[] typed = requireNonNull(System.console()).readPassword("%s ", question);
    return typed == null ? "" : new String(typed);
  }

  @Override
  public void open(URI page, boolean here) {
    show(page, "");
    if (here) {
      say("Waiting for the browser. If it is on another machine, press Ctrl-C and use --paste.");
      launch(page);
    }
  }

  @Override
  public void enter(URI page, String code) {
    show(page, code);
  }

  private record SignInPage(String open, @Nullable String code) {}

  private void show(URI page, String code) {
    if (json) {
      shell.json(new SignInPage(page.toString(), code.isEmpty() ? null : code));
      shell.out().flush();
    } else {
      say(
          "Open this page"
              + (code.isEmpty() ? " and sign in" : " and enter the code " + code)
              + ":\n\n  "
              + page
              + "\n");
    }
  }

  private void launch(URI page) {
    if (canAsk()) {
      Browser.open(shell, page);
    }
  }
}
