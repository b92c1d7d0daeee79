package org.sievewatch.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.sievewatch.config.Server.Security;

class ConfigurationTest {
  private static final String HOME =
      """
      [accounts.home]
      address = "me@example.org"
      script = "filter.sieve"
      trash = "Gelöscht"
      [accounts.home.imap]
      host = "imap.example.org"
      password = "hunter2"
      """;

  private static final String EVERY_KEY =
      """
      state = "~/s.db"
      history = "30d"
      on_error = "tell"
      metrics = "[::1]:9464"
      [accounts.home]
      address = "me@example.org"
      provider = "Fastmail"
      aliases = ["me@example.net"]
      script = "../filter.sieve"
      global_scripts = "site"
      mailboxes = ["inbox", "Lists", "INBOX"]
      first_run = "unseen"
      discard = "flag"
      envelope_to_header = "X-To"
      spam_header = "X-Spam"
      virus_header = "X-Virus"
      lists = { blocked = "blocked.txt" }
      max_new_folders = 0
      idle = false
      poll = "1s"
      overdue = "2w"
      timeout = "1m30s"
      schedule = "@daily"
      [accounts.home.imap]
      host = "LOCALHOST"
      port = 1143
      security = "none"
      user = "me"
      password_file = "pw"
      fingerprint = "SHA256:%s"
      [accounts.home.smtp]
      host = "smtp.example.org"
      port = 587
      ca_file = "ca.pem"
      redirect = "attach"
      max_per_hour = 5
      [[accounts.home.sweeps]]
      schedule = "0 3 * * *"
      mailbox = "Trash"
      before = "30d"
      script = "expire.sieve"
      discard = "expunge"
      [[accounts.home.sweeps]]
      schedule = "0 4 * * *"
      mailbox = "News"
      """;

  @TempDir Path folder;

  private Settings parse(String toml) {
    return Configuration.parse(toml, folder.resolve("config.toml"), places());
  }

  private Places places() {
    return new Places(folder.resolve("home"), folder, folder.resolve("state"));
  }

  private Account account(String toml) {
    return parse(toml).accounts().get(0);
  }

  private Account account(String address, String rest) {
    return account("[accounts.a]\nscript = 's'\naddress = '" + address + "'\n" + rest);
  }

  @Test
  void fillsInTheDefaults() {
    Settings settings = parse(HOME);
    Account home = settings.accounts().get(0);

    assertThat(settings.stateFile()).contains(folder.resolve("state/state.db"));
    assertThat(settings.history()).hasDays(180);
    assertThat(home.script()).isEqualTo(folder.resolve("filter.sieve"));
    assertThat(home.mailboxes()).containsExactly("INBOX");
    assertThat(home.firstRun()).isEqualTo(Account.FirstRun.SKIP);
    assertThat(home.discard()).isEqualTo(Account.Discard.TRASH);
    assertThat(List.of(home.poll(), home.overdue(), home.timeout()))
        .map(Durations::format)
        .containsExactly("5m", "1d", "1m");
    assertThat(home.maxNewFolders()).isEqualTo(100);
    assertThat(home.smtp()).isEmpty();
    assertThat(home.imap())
        .isEqualTo(
            new Server(
                "imap.example.org",
                993,
                Security.TLS,
                "me@example.org",
                new Secret.Password("hunter2"),
                Optional.empty(),
                Optional.empty(),
                true));
  }

  @Test
  void readsEveryKey() {
    Settings settings = parse(EVERY_KEY.formatted("AB:".repeat(31) + "AB"));
    Path script = folder.resolveSibling("filter.sieve");
    Secret secret = new Secret.File(folder.resolve("pw"));

    assertThat(settings.stateFile()).contains(folder.resolve("home/s.db"));
    assertThat(settings.history()).hasDays(30);
    assertThat(settings.onError()).contains("tell");
    assertThat(settings.metrics())
        .contains(java.net.InetSocketAddress.createUnresolved("::1", 9464));
    assertThat(settings.accounts())
        .containsExactly(
            new Account(
                "home",
                "me@example.org",
                Presets.named("fastmail"),
                List.of("me@example.net"),
                script,
                Optional.of(folder.resolve("site")),
                List.of("INBOX", "Lists"),
                Account.FirstRun.UNSEEN,
                Account.Discard.FLAG,
                Optional.empty(),
                Optional.of("X-To"),
                Optional.of("X-Spam"),
                Optional.of("X-Virus"),
                Map.of("blocked", folder.resolve("blocked.txt")),
                0,
                false,
                Duration.ofSeconds(1),
                Duration.ofSeconds(1),
                5,
                Duration.ofDays(14),
                Duration.ofSeconds(90),
                Optional.of(Schedule.parse("@daily")),
                new Server(
                    "localhost",
                    1143,
                    Security.NONE,
                    "me",
                    secret,
                    Optional.empty(),
                    Optional.of("ab".repeat(32)),
                    false),
                Optional.of(
                    new Smtp(
                        new Server(
                            "smtp.example.org",
                            587,
                            Security.STARTTLS,
                            "me",
                            secret,
                            Optional.of(folder.resolve("ca.pem")),
                            Optional.empty(),
                            true),
                        Smtp.Redirect.ATTACH,
                        5)),
                List.of(
                    new Sweep(
                        Schedule.parse("0 3 * * *"),
                        "Trash",
                        Optional.of(When.parse("30d")),
                        folder.resolve("expire.sieve"),
                        Account.Discard.EXPUNGE),
                    new Sweep(
                        Schedule.parse("0 4 * * *"),
                        "News",
                        Optional.empty(),
                        script,
                        Account.Discard.FLAG)),
                Steering.NONE,
                Outlets.NONE,
                ScriptEditing.NONE));
  }

  @Test
  void anAccountsOwnKeysWinOverTheDefaultsKeyByKey() {
    List<Account> accounts =
        parse(
                """
                [defaults]
                script = "all.sieve"
                poll = "1m"
                lists = { a = "a.txt" }
                imap = { host = "h.example.org", password_env = "PW", ca_file = "ca.pem" }
                smtp = { max_per_hour = 3 }
                [accounts.z]
                address = "z@example.org"
                [accounts.a]
                address = "a@example.org"
                poll = "2m"
                lists = { b = "b.txt" }
                imap = { password_command = "pass a", fingerprint = "%s" }
                smtp = { host = "s.example.org" }
                """
                    .formatted("0".repeat(64)))
            .accounts();

    assertThat(accounts).map(Account::name).containsExactly("z", "a");
    assertThat(accounts)
        .map(Account::poll)
        .containsExactly(Duration.ofMinutes(1), Duration.ofMinutes(2));
    assertThat(accounts)
        .map(each -> each.imap().secret())
        .containsExactly(new Secret.Variable("PW"), new Secret.Command("pass a", folder));
    assertThat(accounts).map(each -> each.imap().caFile().isPresent()).containsExactly(true, false);
    assertThat(accounts)
        .map(each -> each.smtp().map(Smtp::maxPerHour))
        .containsExactly(Optional.empty(), Optional.of(3));
    assertThat(accounts.get(1).lists()).containsOnlyKeys("a", "b");
  }

  @Test
  void readsFiveHundredAccounts() {
    String toml =
        IntStream.range(0, 500)
            .mapToObj(n -> HOME.replace("home", "a" + n).replace("me@", "u" + n + "@"))
            .collect(Collectors.joining());

    assertThat(parse(toml).accounts())
        .hasSize(500)
        .last()
        .extracting(Account::address)
        .isEqualTo("u499@example.org");
  }

  @Test
  void aPresetBringsBothServersWithTheirUserNames() {
    Account account = account("me@icloud.com", "imap.password = 'x'");

    assertThat(account.imap())
        .extracting(Server::host, Server::port, Server::user)
        .containsExactly("imap.mail.me.com", 993, "me");
    assertThat(account.smtp().orElseThrow().server())
        .extracting(Server::host, Server::port, Server::security, Server::user, Server::secret)
        .containsExactly(
            "smtp.mail.me.com", 587, Security.STARTTLS, "me@icloud.com", new Secret.Password("x"));
    assertThat(account.smtp().orElseThrow().redirect()).isEqualTo(Smtp.Redirect.REWRITE);
    assertThat(account.envelopeToHeader()).contains("Original-Recipient");
  }

  @Test
  void aPasswordForAnotherServerNeverGoesToTheProvider() {
    assertThat(
            account("me@gmail.com", "imap = { host = 'mail.example.org', password = 'x' }").smtp())
        .isEmpty();
    assertThat(
            account(
                    "me@gmail.com",
                    "provider = 'gmail'\nimap = { host = '127.0.0.1', password = 'x' }")
                .smtp())
        .isEmpty();
  }

  @Test
  void bridgesCertificateServesSmtpToo() {
    Account account =
        account(
            "me@proton.me", "imap = { password = 'x', fingerprint = '" + "1".repeat(64) + "' }");

    assertThat(account.smtp().orElseThrow().server().fingerprint()).contains("1".repeat(64));
  }

  @Test
  void aPresetBringsItsOauth2Server() {
    Account account =
        account(
            "me@example.org",
            "provider = 'microsoft365'\noauth2 = { client_id = 'c', tenant = 't' }");
    OAuth2 client = (OAuth2) account.imap().secret();

    assertThat(client.tokenUrl())
        .hasToString("https://login.microsoftonline.com/t/oauth2/v2.0/token");
    assertThat(client.scopes()).contains("offline_access");
    assertThat(client.tokenFile())
        .isEqualTo(folder.resolve("state/tokens/me@example.org_outlook.office365.com.json"));
    assertThat(account.smtp().orElseThrow().server().secret()).isEqualTo(client);
  }

  @Test
  void authDecidesBetweenAPasswordAndOauth2() {
    String both = "oauth2.token_command = 'token'\nimap.password = 'x'\n";

    assertThat(account("me@gmail.com", both).imap().secret()).isEqualTo(new Secret.Password("x"));
    assertThat(account("me@outlook.com", both + "imap.auth = 'oauth2'").imap().secret())
        .isEqualTo(new Secret.TokenCommand("token", folder));
  }

  @Test
  void noSecretShowsInToString() {
    Settings settings =
        parse(
            """
            state = "jdbc:postgresql://db/mail?user=u&password=hunter2"
            [defaults]
            script = "s"
            [accounts]
            a = { address = "a@gmail.com", imap.password = "hunter2" }
            b = { address = "b@gmail.com", imap.password_command = "echo hunter2" }
            c = { address = "c@gmail.com", oauth2 = { client_id = "c", client_secret = "hunter2" } }
            d = { address = "d@gmail.com", oauth2.token_command = "echo hunter2" }
            """);

    assertThat(settings.toString())
        .contains("jdbc:postgresql://db/mail", "d@gmail.com")
        .doesNotContain("hunter2");
  }

  /** Each case replaces one line of {@link #HOME}; a semicolon stands for a line end. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          3 | scirpt = "f"                  | 3 | unknown key `scirpt`. Did you mean `script`?
          6 | server = "h"                  | 6 | Did you mean `host`?
          4 | mailbox = "Lists"             | 4 | Did you mean `mailboxes`?
          4 | passwd = "hunter2"            | 4 | `password` belongs under [accounts.NAME.imap]
          4 | colour = "red"                | 4 | The nearest key here is
          4 | port = 993                    | 4 | `port` belongs under [accounts.NAME.imap]
          4 | state = "s.db"                | 4 | `state` belongs at the top of the file
          3 |                               | 1 | account `home` has no script
          6 |                               | 5 | names no IMAP server
          7 |                               | 5 | account `home` has no secret
          2 | address = "Me <me@x.org>"     | 2 | is not a bare mail address
          4 | provider = "gmial"            | 4 | Did you mean "gmail"?
          4 | poll = 300                    | 4 | needs a unit and quotes
          4 | poll = "0s"                   | 4 | must be at least "1s"
          4 | poll = "5 minutes"            | 4 | is not a length of time
          4 | poll = 5m                     | 4 | text needs quotes
          4 | timeout = "30d"               | 4 | at most "1d"
          4 | idle = "yes"                  | 4 | must be true or false
          4 | discard = "delete"            | 4 | must be one of "trash", "flag", "expunge"
          4 | mailboxes = "INBOX"           | 4 | must be a list
          4 | mailboxes = []                | 4 | `mailboxes` is empty
          4 | schedule = "61 * * * *"       | 4 | the minute must be from 0 to 59
          4 | spam_header = "X-Spam:"       | 4 | without a colon
          4 | smtp = { port = 465 }         | 4 | names no server
          4 | smtp = "smtp.example.org"     | 4 | must be a table
          4 | sweeps = { mailbox = "x" }    | 4 | double brackets
          4 | sweeps = [{ mailbox = "x" }]  | 4 | this sweep has no schedule
          4 | script = "again"              | 4 | previously defined
          3 | script = “f”                  | 3 | curly quotes
          3 | script\u00a0= "f"             | 3 | non-breaking
          3 | script = "C:\\Users\\me\\f"   | 3 | single quotes
          3 | script = "C:\\temp\\new"      | 3 | single quotes
          3 | script: "f"                   | 3 | not a colon
          3 | script = ""                   | 3 | `script` is empty
          6 | host = "h.example.org:993"    | 6 | the server's name alone
          6 | host = "h"; port = 0          | 7 | from 1 to 65535
          6 | host = "h"; security = "none" | 7 | only for a loopback host
          6 | host = "127.0.0.1.example.org"; security = "none" | 7 | only for a loopback host
          6 | host = "h"; fingerprint = "ab" | 7 | 64 hex digits
          6 | host = "outlook.office365.com" | 7 | accepts no password
          6 | host = "h"; password_env = "X" | 7 | both give the password
          7 | password = hunter2            | 7 | text needs quotes
          7 | password = "hunter2" hunter2  | 7 | not valid TOML
          7 | password = "hunter2           | 7 | not valid TOML
          7 | password_env = "hunter2 !"    | 7 | the variable's name alone
          7 | password_command = "C:\\tools\\bin" | 7 | single quotes
          7 | auth = "oauth2"               | 1 | OAuth2 needs a `client_id`
          7 | [accounts.home.oauth2]; client_id = "c"; device_url = "https://a/"; token_url = "http://a/" | 10 | https://
          1 | state = "postgres://u:hunter2@h/db"; [accounts.home] | 1 | jdbc:postgresql://
          1 | metrics = "9464"; [accounts.home] | 1 | a host and a port
          """)
  void namesAFaultWithItsLineAndFix(int replaced, String by, int line, String says) {
    List<String> lines = new ArrayList<>(HOME.lines().toList());
    lines.set(replaced - 1, by == null ? "" : by.replace("; ", "\n"));

    assertThatThrownBy(() -> parse(String.join("\n", lines)))
        .isInstanceOf(InvalidConfiguration.class)
        .message()
        .startsWith(folder.resolve("config.toml") + ":" + line + ": ")
        .contains(says)
        .hasLineCount(1)
        .doesNotContain("hunter2");
  }

  @Test
  void reportsEveryFaultOnceInTheOrderOfTheFile() {
    String toml =
        "histroy = '1d'\n[defaults]\npoll = 1\n"
            + HOME
            + HOME.replace("home", "work").replace("me@", "ME@");

    assertThatThrownBy(() -> parse(toml))
        .message()
        .hasLineCount(3)
        .containsSubsequence(
            ":1: unknown key", ":3: `poll`", ":11: accounts `home` and `work` are both");
  }

  @Test
  void anEmptyFilePointsToInit() {
    assertThatThrownBy(() -> parse("")).hasMessageContaining("sievewatch init");
  }

  static Stream<byte[]> savedForms() {
    String crlf = HOME.replace("\n", "\r\n");
    return Stream.of(
        ("\uFEFF" + crlf).getBytes(UTF_8),
        ("\uFEFF" + crlf).getBytes(UTF_16LE),
        ("\uFEFF" + HOME).getBytes(UTF_16BE),
        HOME.getBytes(UTF_16LE),
        HOME.replace('\n', '\r').getBytes(UTF_8),
        HOME.strip().getBytes(UTF_8),
        ("\n" + HOME.replace("\n", " \t\n\n")).getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsAFileHoweverItWasSaved(byte[] saved) throws IOException {
    assertThat(Configuration.read(Files.write(folder.resolve("config.toml"), saved), places()))
        .isEqualTo(parse(HOME));
  }

  @Test
  void namesLatin1AsTheCause() throws IOException {
    Path file = Files.write(folder.resolve("config.toml"), HOME.getBytes(ISO_8859_1));

    assertThatThrownBy(() -> Configuration.read(file, places()))
        .hasMessageContainingAll("config.toml:4: ", "Latin-1", "Save it as UTF-8");
  }

  @Test
  void refusesEndlessNesting() {
    assertThatThrownBy(() -> parse("state = " + "[".repeat(100_000)))
        .isInstanceOf(InvalidConfiguration.class);
  }

  @Test
  void aDamagedFileIsReadOrRefusedButNeverCrashes() {
    Random random = new Random(6);
    List<String> pieces =
        List.of(
            "[",
            "]",
            "\"",
            "'",
            "\\",
            "=",
            ".",
            "\n",
            "{",
            "}",
            "@",
            "ß",
            "\u0000",
            "1",
            "[[accounts.home.sweeps]]\n",
            "[defaults]\n");
    int refused = 0;
    for (int run = 0; run < Integer.getInteger("fuzz.runs", 300); run++) {
      StringBuilder text = new StringBuilder(HOME);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(text.length());
        text.replace(at, at + random.nextInt(4), pieces.get(random.nextInt(pieces.size())));
      }
      try {
        assertThat(parse(text.toString()).accounts()).isNotEmpty();
      } catch (InvalidConfiguration invalid) {
        assertThat(invalid)
            .hasMessageMatching("(?s).*config.toml:\\d+: .*")
            .hasMessageNotContaining("hunter2");
        refused++;
      }
    }
    assertThat(refused).isPositive();
  }
}
