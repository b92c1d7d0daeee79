package org.sievewatch.dist;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.CookieManager;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.sievewatch.agent.testing.Dovecot;
import org.sievewatch.agent.testing.Needs;
import org.sievewatch.agent.testing.Postgres;
import org.sievewatch.agent.testing.imap.Mail;
import org.sievewatch.agent.testing.imap.RemoteAccount;

/** What a package with its own Java does for a user who has no Java on the PATH. */
@Tag("long")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class BundledJavaContract {
  static final String VERSION = System.getProperty("sievewatch.version");
  static final String BUNDLE = System.getProperty("sievewatch.bundle");
  static final Path BUILT = Path.of("target").toAbsolutePath();
  private static final Duration PATIENCE = Duration.ofMinutes(3);

  /** "Bill", in a charset that java.base lacks. */
  private static final String JAPANESE_SUBJECT = "=?iso-2022-jp?B?GyRCQEE1YT1xGyhC?=";

  private static final String SCRIPT =
      "require \"fileinto\";\nif header :is \"Subject\" \"請求書\" { fileinto \"Bills\"; }\n";

  /**
   * Where a package's parts are.
   *
   * @param home the folder that holds lib and runtime
   */
  record Installed(Path launcher, Path home, Path share, Path licences) {}

  Installed installed;
  Dovecot dovecot;
  Path user;
  Map<String, String> env;
  private Path programs;

  abstract Installed install(Path folder) throws Exception;

  @BeforeAll
  void installOnce(@TempDir Path folder) throws Exception {
    Needs.that(BUNDLE != null, "the packages that -Pbundle builds");
    programs = programsButJava(Files.createDirectory(folder.resolve("programs")));
    useNewHome(folder);
    installed = install(Files.createDirectory(folder.resolve("installed")));
    dovecot = new Dovecot(Dovecot.Profile.FULL);
  }

  @BeforeEach
  void useNewHome(@TempDir Path folder) {
    user = folder;
    env = new HashMap<>();
    env.put("HOME", user.toString());
    env.put("PATH", programs.toString());
    env.put("JAVA_HOME", "");
    env.put("SIEVEWATCH_NO_ARCHIVE", "1");
  }

  @AfterAll
  void cleanUp() throws Exception {
    // JUnit would log a warning for each link that leads out of its folder.
    if (programs != null) {
      Launch.run(programs.getParent(), Map.of(), "rm", "-r", programs);
    }
    if (dovecot != null) {
      dovecot.close();
    }
  }

  @Test
  void startsWithItsOwnJavaAndArchivesItsClasses() throws Exception {
    env.remove("SIEVEWATCH_NO_ARCHIVE");
    env.put("JAVA_HOME", user.resolve("a Java that is gone").toString());
    List<Path> shipped = Contents.files(installed.home());

    assertThat(Launch.run(user, env, "/bin/sh", "-c", "command -v java").code()).isNotZero();
    assertThat(sievewatch("--version"))
        .isEqualTo(new Launch(0, "sievewatch " + VERSION + "\n", ""));
    new ClassArchives(user).checkThatTheDemoUsesIt(installed.launcher(), env);
    assertThat(Contents.files(installed.home())).isEqualTo(shipped);
  }

  @Test
  void filesOverTlsOnlyOnceItTrustsTheServer() throws Exception {
    String login = dovecot.newUser();
    try (RemoteAccount account = accountWithABill(login)) {
      configure(login, "", "");
      Launch refused = sievewatch("run", "--once");
      assertThat(refused.code()).isNotZero();
      assertThat(refused.err()).contains("certificate", "is not trusted");
      assertThat(account.mail("INBOX")).hasSize(1);

      configure(login, "", "ca_file = '" + dovecot.caFile() + "'");
      Launch filed = sievewatch("run", "--once");
      assertThat(filed.code()).as(filed.err()).isZero();
      assertThat(account.mail("Bills")).hasSize(1);
    }
  }

  @Test
  void theDaemonServesTheConsoleAndMetricsAndTakesSignals() throws Exception {
    String login = dovecot.newUser();
    int console = freePort();
    int metrics = freePort();
    configure(
        login,
        """
        state = '%s'
        metrics = '127.0.0.1:%s'
        listen.console = '127.0.0.1:%s'
        """
            .formatted(Postgres.shared().newDatabase(), metrics, console),
        "ca_file = '" + dovecot.caFile() + "'");
    Path link = user.resolve(".local/state/sievewatch/console-" + console + ".link");
    HttpClient browser =
        HttpClient.newBuilder()
            .cookieHandler(new CookieManager())
            .followRedirects(HttpClient.Redirect.NORMAL)
            .build();

    try (RemoteAccount account = accountWithABill(login)) {
      Launch.Started daemon = Launch.start(user, env, installed.launcher(), "run");
      try {
        await()
            .atMost(PATIENCE)
            .failFast(
                () ->
                    assertThat(daemon.process().isAlive())
                        .as(Files.readString(daemon.err()))
                        .isTrue())
            .until(() -> Files.exists(link) && account.mail("INBOX").isEmpty());
        assertThat(daemon.process().info().command())
            .contains(installed.home().resolve("runtime/bin/java").toRealPath().toString());

        // Without a handler for this signal, Java would exit, and the requests would fail.
        Launch.run(user, env, "/bin/sh", "-c", "kill -HUP " + daemon.process().pid());
        URI signIn = URI.create(Files.readString(link).strip());
        get(browser, signIn);
        assertThat(get(browser, signIn.resolve("/editor"))).contains("請求書");
        assertThat(get(browser, signIn.resolve("/editor.js"))).contains("CodeMirror");
        assertThat(get(browser, URI.create("http://127.0.0.1:" + metrics + "/metrics")))
            .contains("sievewatch_state_up");
      } finally {
        daemon.process().destroy();
      }
      Launch ended = daemon.finish();
      assertThat(ended.code()).as(ended.err()).isZero();
      assertThat(account.mail("Bills")).hasSize(1);
    }
  }

  // The tests reach loopback only, so they cannot show these at work.
  @Test
  void hasWhatPublicServersNeed() throws Exception {
    Path bin = installed.home().resolve("runtime/bin");

    assertThat(Launch.run(user, env, bin.resolve("java"), "--list-modules").out())
        .contains("jdk.naming.dns@", "java.net.http@");
    assertThat(
            Launch.run(
                    user,
                    env,
                    bin.resolve("keytool"),
                    "-list",
                    "-v",
                    "-cacerts",
                    "-storepass",
                    "changeit")
                .out())
        .contains("CN=ISRG Root X1");
  }

  @Test
  void namesTheLicencesOfTheLibrariesAndOfTheRuntime() throws IOException {
    String notice = Files.readString(installed.licences());

    Contents.checkLicences(notice, installed.home().resolve("lib"));
    assertThat(notice).containsPattern("runtime/\n  Java: .*\n  Licence: .*General Public License");
    assertThat(installed.home().resolve("runtime/legal/java.sql/LICENSE")).isNotEmptyFile();
  }

  @Test
  void everyCommandHasAManPage() throws Exception {
    String help = sievewatch("--help").out();
    List<String> commands =
        help.lines()
            .filter(line -> line.matches("  [a-z][a-z-]*  .*"))
            .map(line -> line.strip().split(" ")[0])
            .toList();
    assertThat(commands).contains("run", "why", "generate-completion");

    String overview = man("sievewatch");
    for (String command : commands) {
      assertThat(overview).contains("sievewatch-" + command + "(1)");
      assertThat(man("sievewatch-" + command))
          .contains("sievewatch " + command + " [", "--help", "sievewatch " + VERSION);
    }
    assertThat(man("sievewatch-why"))
        .contains("--rule=FILE:LINE", "sievewatch why '<1234@example.org>'");
  }

  @Test
  void bashCompletes() throws Exception {
    String script =
        """
        . "$0"
        COMP_WORDS=(sievewatch serv) COMP_CWORD=1 COMP_LINE='sievewatch serv'
        _complete_sievewatch
        echo "${COMPREPLY[@]}"
        """;
    Path file = installed.share().resolve("bash-completion/completions/sievewatch");

    assertThat(Launch.run(user, env, Needs.program("bash"), "-c", script, file).out())
        .isEqualTo("service\n");
  }

  @Test
  void zshCompletesFromTheFirstTab() throws Exception {
    Files.writeString(user.resolve("mine.toml"), "");
    Files.writeString(
        user.resolve(".zshrc"),
        """
        fpath=('%s' $fpath)
        autoload -U compinit && compinit -u -D
        report() { print -r -- $BUFFER >~/typed; exit }
        zle -N report && bindkey -e && bindkey '!' report
        PS1='ready> '
        """
            .formatted(installed.share().resolve("zsh/vendor-completions")));
    String script =
        """
        zmodload zsh/zpty
        zpty shell zsh -d -i
        zpty -r shell screen '*ready>*'
        zpty -w -n shell $'sievewatch serv\\t--js\\t--config mine.t\\t!'
        zpty -r shell
        """;

    Launch typed = Launch.run(user, env, Needs.program("zsh"), "-f", "-c", script);

    assertThat(typed.out()).doesNotContain("not found");
    assertThat(user.resolve("typed")).hasContent("sievewatch service --json --config mine.toml ");
  }

  Launch sievewatch(String... args) throws Exception {
    return Launch.run(
        user, env, Stream.concat(Stream.of(installed.launcher()), Stream.of(args)).toArray());
  }

  RemoteAccount accountWithABill(String login) throws Exception {
    RemoteAccount account = new RemoteAccount(dovecot.port(), login, Dovecot.PASSWORD);
    account.deliver(
        "INBOX",
        Mail.text("bill").replace("Subject: bill", "Subject: " + JAPANESE_SUBJECT),
        Instant.now());
    return account;
  }

  /** The password comes from a command, since Java starts those through a program of its own. */
  void configure(String login, String top, String imap) throws IOException {
    Path folder = Files.createDirectories(user.resolve(".config/sievewatch"));
    Files.writeString(folder.resolve("filter.sieve"), SCRIPT);
    Files.writeString(
        folder.resolve("config.toml"),
        """
        %s
        [accounts.home]
        address = "me@example.org"
        script = "filter.sieve"
        first_run = "all"
        [accounts.home.imap]
        host = "%s"
        port = %s
        user = "%s"
        password_command = "echo %s"
        %s
        """
            .formatted(top, Dovecot.TLS_HOST, dovecot.tlsPort(), login, Dovecot.PASSWORD, imap));
  }

  private String man(String page) throws Exception {
    Map<String, String> wide = new HashMap<>(env);
    wide.put("MANWIDTH", "120");
    Launch shown =
        Launch.run(
            user,
            wide,
            Needs.program("man"),
            "--warnings",
            "-M",
            installed.share().resolve("man"),
            page);
    assertThat(shown.err()).as(page).isEmpty();
    return shown.out();
  }

  private static String get(HttpClient browser, URI page) throws Exception {
    HttpResponse<String> reply =
        browser.send(
            HttpRequest.newBuilder(page).timeout(PATIENCE).build(),
            HttpResponse.BodyHandlers.ofString());
    assertThat(reply.statusCode()).as(page.getPath()).isEqualTo(200);
    return reply.body();
  }

  private static int freePort() throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return free.getLocalPort();
    }
  }

  /** Fills the folder with links to the system's programs, except Java and Maven. */
  private static Path programsButJava(Path folder) throws IOException {
    for (String place : List.of("/usr/bin", "/bin")) {
      try (Stream<Path> all = Files.list(Path.of(place))) {
        for (Path program : all.filter(Files::exists).toList()) {
          Path link = folder.resolve(program.getFileName());
          if (!link.getFileName().toString().matches("java.*|keytool|mvn.*")
              && !Files.exists(link)) {
            Files.createSymbolicLink(link, program);
          }
        }
      }
    }
    return folder;
  }
}
