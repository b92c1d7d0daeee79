package org.sievewatch.agent.adapter.auth.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.sievewatch.agent.adapter.files.PrivateFiles;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.Problem;

/** One account's tokens on disk, shared by every thread and process that serves the account. */
final class TokenFile {
  // A file lock belongs to the whole process, so threads need a lock of their own.
  private static final Map<Path, Object> THREAD_LOCKS = new ConcurrentHashMap<>();

  private final Path file;

  TokenFile(Path file) {
    this.file = file;
  }

  /** Empty if there is no file, or nothing of use in it: signing in again fixes both. */
  Optional<OAuthTokens> read() {
    String text;
    try {
      text = new String(Files.readAllBytes(file), UTF_8);
    } catch (NoSuchFileException none) {
      return Optional.empty();
    } catch (IOException unreadable) {
      throw failure("read", unreadable);
    }
    try {
      JsonObject json = JsonParser.parseString(text).getAsJsonObject();
      return Optional.of(
          new OAuthTokens(
              json.get("client").getAsString(),
              json.get("access_token").getAsString(),
              Instant.parse(json.get("renew_at").getAsString()),
              Optional.ofNullable(json.get("refresh_token")).map(JsonElement::getAsString)));
    } catch (RuntimeException damaged) {
      return Optional.empty();
    }
  }

  /** Replaces the file in one step, and only once the new one is on the disk. Hold the lock. */
  void write(OAuthTokens tokens) {
    JsonObject json = new JsonObject();
    json.addProperty("client", tokens.client());
    json.addProperty("access_token", tokens.access());
    json.addProperty("renew_at", tokens.renewAt().toString());
    tokens.refresh().ifPresent(token -> json.addProperty("refresh_token", token));
    // An interrupt would close the channel, and the provider may already have ended the old tokens.
    boolean interrupted = Thread.interrupted();
    try {
      PrivateFiles.replace(file, json + "\n");
    } catch (IOException unwritable) {
      throw failure("write", unwritable);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Works while no other thread or process does, so that a refresh token is spent only once. */
  <T> T locked(Supplier<T> work) {
    synchronized (THREAD_LOCKS.computeIfAbsent(file, any -> new Object())) {
      Path lock = file.resolveSibling(file.getFileName() + ".lock");
      try (FileChannel channel = PrivateFiles.open(lock, Set.of(CREATE, WRITE))) {
        channel.lock();
        return work.get();
      } catch (IOException unwritable) {
        throw failure("write", unwritable);
      }
    }
  }

  private Failure failure(String verb, IOException cause) {
    return new Failure(
        Problem.Severity.MISCONFIGURED,
        "token file",
        "cannot "
            + verb
            + " the OAuth2 tokens in "
            + file
            + ": "
            + Failure.reason(cause)
            + ". Check the folder's owner and free space.",
        cause);
  }
}
