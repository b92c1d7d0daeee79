package org.sievewatch.app.setup;

import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.config.Preset;

/** Settles a new account's secret, by the options or by asking, and puts it into the draft. */
final class SecretChoice {
  static final List<String> PASSWORDS =
      List.of("password_command", "password_env", "password_file");

  private final ConfigDraft draft;
  private final Path configFile;
  private final Prompts user;
  private @Nullable String typedPassword;

  SecretChoice(ConfigDraft draft, Path configFile, Prompts user) {
    this.draft = draft;
    this.configFile = configFile;
    this.user = user;
  }

  /** The password that the user typed. The draft names a file for it, which is not written yet. */
  Optional<String> typed() {
    return Optional.ofNullable(typedPassword);
  }

  /** {@code oauth2} holds the keys that the options gave. */
  void choose(Preset provider, Map<String, Object> oauth2) {
    draft.oauth2().putAll(oauth2);
    if (PASSWORDS.stream().anyMatch(draft.imap()::containsKey)) {
      if (!draft.oauth2().isEmpty()) {
        throw Failure.misconfigured("the options name both a password and OAuth2. Choose one.");
      }
      return;
    }
    if (draft.oauth2().isEmpty()) {
      String advice = provider.equals(Preset.NONE) ? "" : " " + provider.secretAdvice();
      if (!user.canAsk()) {
        throw Failure.misconfigured(
            "there is no terminal to ask for the secret. Name it with "
                + (provider.oauth2Only()
                    ? ""
                    : "--password-command, --password-file, --password-env, ")
                + "--client-id or --token-command."
                + advice);
      }
      if (!advice.isEmpty()) {
        user.say(advice.strip());
      }
      if (!provider.oauth2Only() && askPassword(provider.oauth2().isPresent())) {
        return;
      }
      draft
          .oauth2()
          .put(
              "client_id",
              user.require(
                  "OAuth2 client id:",
                  "OAuth2 needs a client id; docs/providers.md tells how to register one."));
      String secret = user.askSecret("Client secret (Enter if it has none):").strip();
      if (!secret.isEmpty()) {
        draft.oauth2().put("client_secret", secret);
      }
    }
    draft.imap().put("auth", "oauth2");
  }

  /** False if the user would rather use OAuth2. */
  boolean askPassword(boolean orOauth2) {
    String typed = user.askSecret(orOauth2 ? "Password (Enter for OAuth2):" : "Password:").strip();
    if (typed.isEmpty()) {
      if (orOauth2) {
        return false;
      }
      throw Failure.misconfigured("no password was given.");
    }
    typedPassword = typed;
    String stem = draft.name().replaceAll("[^\\w-]", "_");
    String file = stem + ".password";
    for (int n = 2; Files.exists(configFile.resolveSibling(file), LinkOption.NOFOLLOW_LINKS); n++) {
      file = stem + "-" + n + ".password";
    }
    draft.imap().put("password_file", file);
    return true;
  }
}
