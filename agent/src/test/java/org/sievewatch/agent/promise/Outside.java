package org.sievewatch.agent.promise;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.sievewatch.agent.testing.WebhookServer;
import org.sievewatch.agent.testing.imap.ScriptedImap;

/**
 * What a scenario can reach beyond its mailbox: another account, programs, a webhook, a directory.
 */
final class Outside implements AutoCloseable {
  private final Path folder;
  private final String user;
  private final Supplier<ScriptedImap> servers;
  private ScriptedImap far;
  private WebhookServer webhook;

  Outside(SharedTestState bench, Supplier<ScriptedImap> servers) {
    this.user = bench.newUser();
    this.folder = bench.folder().resolve("outside-" + user);
    this.servers = servers;
  }

  /** Sets up what is named, and returns its tables for the configuration. */
  String open(String what, String farScript, int smtpPort) {
    try {
      Files.createDirectories(folder.resolve("files"));
      Files.writeString(folder.resolve("far.sieve"), TestAgent.EXTENSIONS + farScript);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return switch (what) {
      case "account" -> {
        far = servers.get();
        yield """
            [accounts.far]
            address = "far@example.org"
            script = '%s'
            files_into = ["home"]
            imap = { host = "127.0.0.1", port = %d, security = "none", user = "%s", password = "%s" }
            smtp = { host = "127.0.0.1", port = %d, security = "none" }
            """
            .formatted(
                folder.resolve("far.sieve"), far.port(), user, ScriptedImap.PASSWORD, smtpPort);
      }
      case "program" ->
          """
          [accounts.home.programs]
          note = { command = ["/bin/sh", "-c", 'sed -n "s/^Subject:/note/p" >> "$0"', '%s'] }
          pass = { command = ["/bin/cat"] }
          stamp = { command = ["/bin/sh", "-c", 'echo "X-Edit: 1"; /bin/cat'] }
          """
              .formatted(folder.resolve("notes"));
      case "webhook" -> {
        webhook = new WebhookServer();
        yield "[accounts.home.webhooks.hook]\nkind = 'json'\nurl = '%s'\n".formatted(webhook.url());
      }
      case "directory" ->
          "[accounts.home.directories]\nfiles = '%s'\n".formatted(folder.resolve("files"));
      default -> throw new IllegalArgumentException("nothing outside is called " + what);
    };
  }

  /** The other account's server, if the scenario has one. */
  Optional<ScriptedImap> far() {
    return Optional.ofNullable(far);
  }

  WebhookServer webhook() {
    return webhook;
  }

  /** A line such as {@code note a} for each message that the program or the webhook has had. */
  List<String> recipients() {
    List<String> all = new ArrayList<>();
    if (webhook != null) {
      webhook.posts().forEach(post -> all.add("hook " + post.json().get("subject").getAsString()));
    }
    try {
      Path notes = folder.resolve("notes");
      all.addAll(Files.exists(notes) ? Files.readAllLines(notes) : List.of());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return all;
  }

  /** A line for each file in the directory, with an underscore for a space. */
  List<String> files() {
    String[] names = folder.resolve("files").toFile().list();
    return names == null
        ? List.of()
        : Stream.of(names).map(name -> "files: " + name.replace(' ', '_')).toList();
  }

  @Override
  public void close() {
    far().ifPresent(ScriptedImap::close);
    if (webhook != null) {
      webhook.close();
    }
  }
}
