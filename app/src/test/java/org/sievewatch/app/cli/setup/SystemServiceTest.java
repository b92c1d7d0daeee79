package org.sievewatch.app.cli.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.agent.testing.Needs;
import org.sievewatch.app.testing.Cli;
import org.w3c.dom.Document;

class SystemServiceTest {
  private static final Map<String, String> ENV =
      Map.of("PATH", "/usr/bin", "XDG_STATE_HOME", "/my state/100%", "MAIL_PASSWORD", "hunter2");

  @TempDir Path folder;
  private Path launcher;
  private Path config;

  @BeforeEach
  void install() throws IOException {
    Path odd = Files.createDirectory(folder.resolve("a & b 50%"));
    launcher = Files.writeString(odd.resolve("sievewatch"), "#!/bin/sh\n");
    assertThat(launcher.toFile().setExecutable(true)).isTrue();
    config =
        Files.writeString(
            odd.resolve("$my.toml"),
            """
            [accounts.home]
            address = "me@example.org"
            script = "filter.sieve"
            imap = { host = "127.0.0.1", password_env = "MAIL_PASSWORD" }
            """);
    System.setProperty("sievewatch.launcher", launcher.toString());
  }

  @AfterEach
  void uninstall() {
    System.clearProperty("sievewatch.launcher");
  }

  private Cli service(String system) {
    return Cli.run(ENV, Clock.systemUTC(), "", "service", "--for", system, "--config", config);
  }

  @Test
  void systemdAcceptsTheUnit() throws Exception {
    Path unit = Files.writeString(folder.resolve("sievewatch.service"), service("systemd").out());

    assertThat(
            output(
                Needs.program("systemd-analyze").toString(), "verify", "--user", unit.toString()))
        .isEmpty();
    assertThat(unit)
        .content()
        .contains(
            "ExecReload=kill -HUP $MAINPID",
            "50%%/$$my.toml\"",
            "Environment=\"XDG_STATE_HOME=/my state/100%%\"");
  }

  @Test
  void launchdGetsEachArgumentAsItIs() throws Exception {
    assertThat(xpath("launchd", "//array/string[5]")).isEqualTo(launcher.toString());
    assertThat(xpath("launchd", "//array/string[8]")).isEqualTo(config.toString());
  }

  @Test
  void theWindowsTaskLoopsAndLogsWithNoTimeLimit() throws Exception {
    assertThat(xpath("windows", "//Arguments"))
        .contains(
            "& '" + launcher + "' 'run' '--config'",
            "'" + config + "'",
            "sievewatch.log",
            "-in 0,2,4");
    assertThat(xpath("windows", "//ExecutionTimeLimit")).isEqualTo("PT0S");
  }

  @ParameterizedTest
  @ValueSource(strings = {"systemd", "launchd", "windows"})
  void aPasswordInTheEnvironmentIsNotCopiedAndTheUserIsTold(String system) {
    Cli result = service(system);

    assertThat(result.out() + result.err()).doesNotContain("hunter2");
    assertThat(result.err()).contains("will not have MAIL_PASSWORD");
  }

  @Test
  void bashCompletesCommandsAndOptions() throws Exception {
    String complete =
        """
        . "$0"
        compopt() { :; } # it works only at a prompt
        try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; _complete_sievewatch; echo "${COMPREPLY[@]}"; }
        try sievewatch serv
        try sievewatch service --fo
        """;

    assertThat(output(Needs.program("bash").toString(), "-c", complete, completion()))
        .isEqualTo("service\n--for\n");
  }

  @Test
  void zshCompletesCommandsAndOptions() throws Exception {
    String complete =
        """
        . "$0"
        try() { COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"; compgen -F _complete_sievewatch -- "${@[-1]}"; }
        echo $_comps[sievewatch]
        try sievewatch service --fo
        """;

    assertThat(output(Needs.program("zsh").toString(), "-f", "-c", complete, completion()))
        .contains("_complete_sievewatch", "--for");
  }

  private String completion() throws IOException {
    return Files.writeString(folder.resolve("completion"), Cli.run("generate-completion").out())
        .toString();
  }

  private String xpath(String system, String path) throws Exception {
    Document xml =
        DocumentBuilderFactory.newDefaultInstance()
            .newDocumentBuilder()
            .parse(new ByteArrayInputStream(service(system).out().getBytes(UTF_8)));
    return XPathFactory.newDefaultInstance().newXPath().evaluate(path, xml);
  }

  private String output(String... command) throws Exception {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder
        .environment()
        .putAll(Map.of("HOME", folder.toString(), "XDG_RUNTIME_DIR", folder.toString()));
    Process process = builder.start();
    process.getOutputStream().close();
    String printed = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(printed).isZero();
    return printed;
  }

  @ParameterizedTest
  @CsvSource({"exit 0, 0", "exit 1, 1", "exit 2, 0", "exit 3, 3", "exit 4, 0", "kill -9 $$, 137"})
  void launchdRestartsOnlyWhereThatCanHelp(String end, int seen) throws Exception {
    assertThat(underLaunchdShell(end).waitFor()).isEqualTo(seen);
  }

  @Test
  void launchdsStopReachesTheAgent() throws Exception {
    Process shell =
        underLaunchdShell(
            "trap 'echo stopped; exit' TERM; echo up; while :; do /bin/sleep 0.1; done");
    BufferedReader said = shell.inputReader();
    assertThat(said.readLine()).isEqualTo("up");
    shell.toHandle().destroy();
    assertThat(said.readLine()).isEqualTo("stopped");
  }

  private Process underLaunchdShell(String program) throws Exception {
    return new ProcessBuilder(
            "/bin/sh",
            "-c",
            xpath("launchd", "//array/string[3]"),
            "sievewatch",
            "/bin/sh",
            "-c",
            program)
        .start();
  }
}
