package org.sievewatch.junit.api;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.sievewatch.agent.service.embedded.AccountKeys;

/** What a test has said about its account. */
final class AccountSetup {
  /** No key may lead a test to a real server. */
  private static final Pattern SERVER_KEYS =
      Pattern.compile("oauth2.*|(imap|smtp)(\\.(host|port|security|user|auth|password.*))?");

  /** A value that is the path of a file with this text, which is written for each pass. */
  private record TextInFile(String name, String text) {}

  private final Map<String, Object> keys = new LinkedHashMap<>();
  private final List<Map<String, Object>> triggers = new ArrayList<>();
  private final List<String> folders = new ArrayList<>();
  private ZonedDateTime time = ZonedDateTime.parse("2026-01-05T10:00Z");
  private int changes;

  AccountSetup copy() {
    AccountSetup copy = new AccountSetup();
    copy.keys.putAll(keys);
    copy.triggers.addAll(triggers);
    copy.folders.addAll(folders);
    copy.time = time;
    return copy;
  }

  void set(String key, Object value) {
    if (SERVER_KEYS.matcher(key).matches()) {
      throw new IllegalArgumentException(
          "`" + key + "` cannot be set: the extension has servers and a login of its own.");
    }
    keys.put(key, value);
    changes++;
  }

  void file(String key, String name, String text) {
    set(key, new TextInFile(name, text));
  }

  void list(String name, List<String> members) {
    file(
        "lists." + name,
        "list-" + URLEncoder.encode(name, StandardCharsets.UTF_8) + ".txt",
        String.join("\n", members) + "\n");
  }

  void trigger(String folder, Path script) {
    triggers.add(Map.of("mailbox", folder, "script", script));
    set("triggers", List.copyOf(triggers));
  }

  void folders(List<String> names) {
    folders.addAll(names);
    changes++;
  }

  List<String> folders() {
    return folders;
  }

  void time(ZonedDateTime now) {
    time = now;
  }

  ZonedDateTime time() {
    return time;
  }

  /** A number that grows whenever the account may have a folder more to look at. */
  int changes() {
    return changes;
  }

  String address() {
    return keys.getOrDefault("address", LoopbackServer.LOGIN).toString();
  }

  /** These keys over the server's. Texts are written to files in this folder. */
  AccountKeys over(AccountKeys server, Path folder) throws IOException {
    if (!keys.containsKey("script")) {
      throw new IllegalStateException(
          "the account has no script. Call script(Path) or scriptText(String) first.");
    }
    AccountKeys all = server;
    for (Map.Entry<String, Object> key : keys.entrySet()) {
      all =
          all.with(
              key.getKey(),
              key.getValue() instanceof TextInFile file
                  ? Files.writeString(folder.resolve(file.name()), file.text())
                  : key.getValue());
    }
    return all;
  }
}
