package org.sievewatch.app.console;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Places;
import org.sievewatch.config.Settings;

/** How the {@code console} command learns the link of a daemon's console: from a private file. */
public final class ConsoleLink {
  private ConsoleLink() {}

  static Path leave(Settings settings, Map<String, String> env, URI link) {
    Path file = file(settings, env, link.getPort());
    try {
      PrivateFiles.replace(file, link + "\n");
      return file;
    } catch (IOException unwritable) {
      throw Failure.misconfigured(
          "cannot write the console's link to "
              + file
              + ": "
              + Failure.reason(unwritable)
              + ". Check that folder's owner and mode.");
    }
  }

  /** Empty unless a daemon serves this configuration's console now. */
  public static Optional<URI> ofDaemon(Settings settings, Map<String, String> env) {
    if (settings.listen().console().isEmpty()) {
      return Optional.empty();
    }
    // A daemon that was killed has left its file behind.
    try (Socket probe = new Socket()) {
      URI link =
          URI.create(
              Files.readString(file(settings, env, settings.listen().console().get().getPort()))
                  .strip());
      probe.connect(new InetSocketAddress(link.getHost(), link.getPort()), 2000);
      return Optional.of(link);
    } catch (IOException | IllegalArgumentException none) {
      return Optional.empty();
    }
  }

  private static Path file(Settings settings, Map<String, String> env, int port) {
    String name = "console-" + port + ".link";
    return settings
        .stateFile()
        .map(state -> state.resolveSibling(name))
        .orElseGet(() -> Places.of(env).stateFolder().resolve(name));
  }
}
