package org.sievewatch.config;

import java.nio.file.Path;
import java.util.Map;

/** Where this system keeps a user's files. */
public record Places(Path home, Path configFolder, Path stateFolder) {
  /** The places on the system that is running, by this environment. */
  public static Places of(Map<String, String> env) {
    return of(env, System.getProperty("os.name", ""));
  }

  static Places of(Map<String, String> env, String system) {
    boolean windows = system.startsWith("Windows");
    Path home =
        folder(env, windows ? "USERPROFILE" : "HOME", Path.of(System.getProperty("user.home", "")))
            .toAbsolutePath();
    Path config = home.resolve(".config");
    Path state = home.resolve(".local/state");
    if (windows) {
      config = folder(env, "APPDATA", home.resolve("AppData/Roaming"));
      state = folder(env, "LOCALAPPDATA", home.resolve("AppData/Local"));
    } else if (system.startsWith("Mac")) {
      config = home.resolve("Library/Application Support");
      state = config;
    }
    return new Places(
        home,
        folder(env, "XDG_CONFIG_HOME", config).resolve("sievewatch"),
        folder(env, "XDG_STATE_HOME", state).resolve("sievewatch"));
  }

  public Path configFile() {
    return configFolder.resolve("config.toml");
  }

  /** A path as the user wrote it: from {@code folder}, or after {@code ~} from the home folder. */
  public Path resolve(Path folder, String path) {
    boolean fromHome = path.equals("~") || path.startsWith("~/") || path.startsWith("~\\");
    return (fromHome ? home.resolve("." + path.substring(1)) : folder.resolve(path))
        .toAbsolutePath()
        .normalize();
  }

  // The XDG specification has an empty or relative value ignored.
  private static Path folder(Map<String, String> env, String variable, Path otherwise) {
    Path given = Path.of(env.getOrDefault(variable, ""));
    return given.isAbsolute() ? given : otherwise;
  }
}
