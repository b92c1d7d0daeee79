package org.sievewatch.app.cli.setup;

import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What tells a system to keep {@code run} going.
 *
 * @param steps how to put it to work
 */
record SystemServiceDefinition(String text, List<String> steps) {
  /**
   * launchd restarts after every exit code but 0, and a restart cures neither 2 nor 4. This passes
   * signals on, and turns those two codes into 0.
   */
  private static final String LAUNCHD_SHELL =
      "trap 'kill $! || exit 0' TERM; trap 'kill -HUP $!' HUP; \"$@\" & pid=$!;"
          + " while wait $pid; code=$?; kill -0 $pid 2>/dev/null; do :; done;"
          + " case $code in 2|4) exit 0;; esac; exit $code";

  /** The Task Scheduler keeps no output, and restarts only a task that it could not start. */
  private static final String WINDOWS_LOOP =
      "while ($true) { & %s %s 2>&1 | ForEach-Object ToString"
          + " | Out-File -Append -Encoding utf8 -LiteralPath (Join-Path $env:LOCALAPPDATA sievewatch.log);"
          + " if ($LASTEXITCODE -in 0,2,4) { exit $LASTEXITCODE }; Start-Sleep 30 }";

  static SystemServiceDefinition systemd(List<String> command, Map<String, String> env) {
    // systemd expands $ in arguments, but neither in the program's own path nor in Environment.
    String start =
        unitWord(command.get(0))
            + command.stream()
                .skip(1)
                .map(word -> " " + unitWord(word.replace("$", "$$")))
                .collect(Collectors.joining());
    StringBuilder environment = new StringBuilder();
    env.forEach(
        (name, value) ->
            environment.append("Environment=").append(unitWord(name + "=" + value)).append('\n'));
    return new SystemServiceDefinition(
        """
        [Unit]
        Description=sievewatch, which files mail as it arrives

        [Service]
        ExecStart=%s
        ExecReload=kill -HUP $MAINPID
        %sRestart=on-failure
        RestartSec=30
        RestartPreventExitStatus=2 4
        SyslogIdentifier=sievewatch

        [Install]
        WantedBy=default.target"""
            .formatted(start, environment),
        List.of(
            "Save it as ~/.config/systemd/user/sievewatch.service, then:",
            "  systemctl --user enable --now sievewatch",
            "  loginctl enable-linger            # so that it runs while you are logged out",
            "  journalctl --user -u sievewatch   # its log"));
  }

  private static String unitWord(String word) {
    String text = word.replace("%", "%%");
    return text.matches("[\\w/.:=%+-]+")
        ? text
        : '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + '"';
  }

  static SystemServiceDefinition launchd(
      List<String> command, Map<String, String> env, String home) {
    StringBuilder arguments = new StringBuilder();
    Stream.concat(Stream.of("/bin/sh", "-c", LAUNCHD_SHELL, "sievewatch"), command.stream())
        .forEach(word -> arguments.append("    <string>" + xml(word) + "</string>\n"));
    StringBuilder environment = new StringBuilder();
    env.forEach(
        (name, value) ->
            environment.append("    <key>" + name + "</key><string>" + xml(value) + "</string>\n"));
    return new SystemServiceDefinition(
        """
        <?xml version="1.0" encoding="UTF-8"?>
        <plist version="1.0">
        <dict>
          <key>Label</key><string>org.sievewatch</string>
          <key>ProgramArguments</key>
          <array>
        %s  </array>
          <key>EnvironmentVariables</key>
          <dict>
        %s  </dict>
          <key>RunAtLoad</key><true/>
          <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
          <key>ThrottleInterval</key><integer>30</integer>
          <key>StandardErrorPath</key><string>%s/Library/Logs/sievewatch.log</string>
        </dict>
        </plist>"""
            .formatted(arguments, environment, xml(home)),
        List.of(
            "Save it as ~/Library/LaunchAgents/org.sievewatch.plist, then:",
            "  launchctl bootstrap gui/$(id -u) ~/Library/LaunchAgents/org.sievewatch.plist",
            "Its log is ~/Library/Logs/sievewatch.log."));
  }

  // Pure ASCII with no XML declaration, so that it survives whatever encoding the shell saves in.
  static SystemServiceDefinition windows(List<String> command, String user) {
    String arguments =
        command.stream()
            .skip(1)
            // The launcher is a batch file, so a path needs double quotes, also without a space.
            .map(
                word ->
                    word.matches("[\\w-]+")
                        ? powerShell(word)
                        : "('{0}{1}{0}' -f [char]34," + powerShell(word) + ")")
            .collect(Collectors.joining(" "));
    String loop = WINDOWS_LOOP.formatted(powerShell(command.get(0)), arguments);
    return new SystemServiceDefinition(
        """
        <Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
          <RegistrationInfo>
            <Description>sievewatch, which files mail as it arrives</Description>
          </RegistrationInfo>
          <Triggers>
            <LogonTrigger><UserId>%1$s</UserId></LogonTrigger>
          </Triggers>
          <Principals>
            <Principal id="Author">
              <UserId>%1$s</UserId>
              <LogonType>InteractiveToken</LogonType>
            </Principal>
          </Principals>
          <Settings>
            <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
            <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
            <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
            <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
            <RestartOnFailure><Interval>PT1M</Interval><Count>255</Count></RestartOnFailure>
          </Settings>
          <Actions Context="Author">
            <Exec>
              <Command>powershell.exe</Command>
              <Arguments>-NoProfile -NonInteractive -WindowStyle Hidden -Command "%2$s"</Arguments>
            </Exec>
          </Actions>
        </Task>"""
            .formatted(xml(user), xml(loop)),
        List.of(
            "Save it as sievewatch.xml, then:",
            "  schtasks /create /tn sievewatch /xml sievewatch.xml",
            "  schtasks /run /tn sievewatch",
            "Its log is %LOCALAPPDATA%\\sievewatch.log."));
  }

  /** PowerShell takes typographic apostrophes for quotes too. */
  private static String powerShell(String word) {
    return "'" + word.replaceAll("['\u2018-\u201B]", "$0$0") + "'";
  }

  private static String xml(String text) {
    return text.codePoints()
        .mapToObj(c -> c > 126 || "<>&".indexOf(c) >= 0 ? "&#" + c + ";" : Character.toString(c))
        .collect(Collectors.joining());
  }
}
