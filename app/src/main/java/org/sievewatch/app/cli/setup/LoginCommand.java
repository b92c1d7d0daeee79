package org.sievewatch.app.cli.setup;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.sievewatch.agent.adapter.auth.Secrets;
import org.sievewatch.agent.adapter.imap.ImapServer;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.ports.Credentials;
import org.sievewatch.agent.ports.MailReader;
import org.sievewatch.app.cli.options.AccountOptions;
import org.sievewatch.app.cli.options.ConfigFiles;
import org.sievewatch.app.cli.terminal.OutputOptions;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.setup.SignInGuide;
import org.sievewatch.config.Account;
import org.sievewatch.config.OAuth2;
import org.sievewatch.config.Settings;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "login",
    description = "Sign in with OAuth2, and store the tokens.",
    sortOptions = false,
    footer = {
      "",
      "Examples:",
      "  sievewatch login                           In this machine's browser",
      "  sievewatch login --paste                   On a server, with a browser elsewhere",
      "  sievewatch login --device --account work   With a code to type"
    })
final class LoginCommand implements Callable<Integer> {
  private record SignedIn(String account, String user, String tokens) {}

  private final Shell shell;

  @Mixin private final SignInOptions signIn = new SignInOptions();
  @Mixin private final AccountOptions accounts = new AccountOptions();
  @Mixin private final OutputOptions output = new OutputOptions();

  LoginCommand(Shell shell) {
    this.shell = shell;
  }

  @Override
  public Integer call() {
    SignInGuide.Way way = signIn.way();
    Account account = theOne(ConfigFiles.load(shell, accounts));
    OAuth2 client = SignInGuide.clientOf(account).orElseThrow();
    SignInGuide.signIn(
        account, client, way, new TerminalPrompts(shell, output.json()), shell.clock());
    Credentials credentials =
        Secrets.credentials(account, account.imap(), shell.env(), shell.clock());
    try (MailReader session = new ImapServer(account, credentials, shell.clock()).connectToRead()) {
      SignInGuide.openInbox(session);
    } catch (Failure failure) {
      shell.complain("the tokens are stored, but the IMAP login fails: " + failure.getMessage());
      return failure.problem().severity().exitCode();
    }
    if (output.json()) {
      shell.json(
          new SignedIn(account.name(), account.imap().user(), client.tokenFile().toString()));
    } else {
      shell.say(
          "Signed in as "
              + account.imap().user()
              + ", and INBOX opens. The tokens are in "
              + client.tokenFile());
    }
    return 0;
  }

  private static Account theOne(Settings settings) {
    List<Account> signing =
        settings.accounts().stream()
            .filter(account -> SignInGuide.clientOf(account).isPresent())
            .toList();
    if (signing.isEmpty()) {
      throw Failure.misconfigured(
          "there is nothing to sign in to: a password or a `token_command` needs no login. For"
              + " OAuth2, set auth = \"oauth2\" and a `client_id` in "
              + settings.file()
              + " (docs/providers.md).");
    }
    if (signing.size() > 1) {
      throw Failure.misconfigured(
          signing.stream()
              .map(Account::name)
              .collect(
                  Collectors.joining(
                      ", ", "several accounts use OAuth2: ", ". Choose one with --account.")));
    }
    return signing.get(0);
  }
}
