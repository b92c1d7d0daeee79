package org.sievewatch.app.managesieve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.sievewatch.agent.service.wiring.ProcessContext;
import org.sievewatch.agent.testing.TestClock;
import org.sievewatch.config.Configuration;
import org.sievewatch.config.Settings;

/** Three accounts in a folder, and sessions on them whose whole input is given in advance. */
final class Dialogue {
  static final String LOGIN = login("ann", "secret");
  static final String CONFIG =
      """
      [defaults]
      address = "me@example.org"
      [accounts.home]
      script = "home/filter.sieve"
      managesieve = true
      imap = { host = "127.0.0.1", port = 1, user = "ann", password = "secret" }
      [accounts.work]
      script = "work/rules.sieve"
      managesieve = true
      managesieve_password_file = "editor.txt"
      imap = { host = "127.0.0.1", port = 1, user = "bob", password = "imap" }
      [accounts.closed]
      script = "closed.sieve"
      imap = { host = "127.0.0.1", port = 1, user = "cy", password = "secret" }
      """;

  final TestClock clock = new TestClock(Instant.parse("2026-03-01T10:00:00Z"));
  final List<Duration> pauses = new ArrayList<>();
  final List<Duration> deadlines = new ArrayList<>();
  final ProcessContext process =
      new ProcessContext(
          Map.of(), clock, pauses::add, ProcessContext.of(Map.of(), clock).batchSizes());
  Supplier<Settings> settings;
  boolean loopback = true;
  private final PlainLogins logins = new PlainLogins(process);

  Dialogue(Path folder) throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve("home")).resolve("filter.sieve"), "#1");
    Files.writeString(Files.createDirectory(folder.resolve("work")).resolve("rules.sieve"), "#2");
    Files.writeString(folder.resolve("editor.txt"), "editor\n");
    Settings parsed = Configuration.parse(CONFIG, folder);
    settings = () -> parsed;
  }

  static String plain(String user, String password) {
    return Base64.getEncoder().encodeToString(("\0" + user + "\0" + password).getBytes(UTF_8));
  }

  static String login(String user, String password) {
    return "AUTHENTICATE \"PLAIN\" \"" + plain(user, password) + "\"";
  }

  static String literal(String text) {
    return "{" + text.getBytes(UTF_8).length + "+}\r\n" + text;
  }

  /** The lines of the replies that follow the greeting. */
  List<String> say(String... commands) {
    List<String> lines =
        new String(send((String.join("\r\n", commands) + "\r\n").getBytes(UTF_8)), UTF_8)
            .lines()
            .toList();
    return lines.subList(lines.indexOf("OK") + 1, lines.size());
  }

  byte[] send(byte[] input) {
    InputStream in = new ByteArrayInputStream(input);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ClientLink link =
        new ClientLink() {
          @Override
          public InputStream in() {
            return in;
          }

          @Override
          public OutputStream out() {
            return out;
          }

          @Override
          public boolean isPrivate() {
            return loopback;
          }

          @Override
          public boolean canStartTls() {
            return !loopback;
          }

          @Override
          public void startTls() {
            throw new AssertionError("TLS is tested over sockets");
          }

          @Override
          public void endAfter(Duration time) {
            deadlines.add(time);
          }

          @Override
          public boolean timedOut() {
            return false;
          }
        };
    try {
      new ManageSieveSession(link, "here", new ManageSieveSession.Shared(settings, logins, clock))
          .run();
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return out.toByteArray();
  }
}
