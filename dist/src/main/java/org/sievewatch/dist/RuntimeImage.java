package org.sievewatch.dist;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** A Java runtime, which jlink makes from the JDK that runs the build. */
final class RuntimeImage {
  private static final Path JDK = Path.of(System.getProperty("java.home"));

  /**
   * All of Java SE is taken, since the libraries reach most of it and the rest is small. The others
   * are mostly found by name at run time, so a missing one would not fail the build.
   */
  private static final List<String> MODULES =
      List.of(
          "java.se",
          "jdk.charsets", // Mail comes in any charset.
          "jdk.httpserver", // It serves the metrics and the OAuth2 redirect.
          "jdk.management", // Micrometer and Jetty read it.
          "jdk.naming.dns", // init looks up the address's servers.
          "jdk.net", // It holds the options for TCP keep-alive.
          "jdk.security.auth", // PostgreSQL's driver logs in to Kerberos with it.
          "jdk.unsupported", // The daemon gets signals through it.
          "jdk.zipfs"); // Jetty reads jars with it.

  /** Nothing draws or plays sound. These would make the Debian package depend on X11 and ALSA. */
  private static final List<String> DESKTOP_LIBRARIES =
      List.of(
          "awt_xawt",
          "fontmanager",
          "freetype",
          "javajpeg",
          "jawt",
          "jsound",
          "lcms",
          "mlib_image",
          "splashscreen");

  private final Path home;

  private RuntimeImage(Path home) {
    this.home = home;
  }

  /** Makes it in a folder that does not exist yet. */
  static RuntimeImage link(Path home) throws IOException, InterruptedException {
    List<String> modules = new ArrayList<>(MODULES);
    if (Runtime.version().feature() < 22) {
      modules.add("jdk.crypto.ec"); // TLS needs elliptic curves, which later moved to java.base.
    }
    run(
        JDK.resolve("bin/jlink").toString(),
        "-J-XX:TieredStopAtLevel=1",
        "--add-modules=" + String.join(",", modules),
        "--exclude-files=regex:/java.desktop/lib/lib("
            + String.join("|", DESKTOP_LIBRARIES)
            + ").so",
        "--no-header-files",
        "--no-man-pages",
        "--output=" + home);
    // jlink leaves out the JDK's own class-data archive, which serves until the launcher has one.
    run(home.resolve("bin/java").toString(), "-Xshare:dump", "-Xlog:disable");
    if (Files.exists(JDK.resolve("NOTICE"))) {
      Files.copy(JDK.resolve("NOTICE"), home.resolve("legal/NOTICE"));
    }
    warnOfLocalAuthorities(home);
    return new RuntimeImage(home);
  }

  // Without jmods, jlink copies the installed list, which a distribution links to the system's.
  private static void warnOfLocalAuthorities(Path home) throws IOException {
    String list = "lib/security/cacerts";
    if (Files.isSymbolicLink(JDK.resolve(list))
        && Files.mismatch(JDK.resolve(list), home.resolve(list)) < 0) {
      System.err.println(
          "[WARNING] The bundled Java trusts this machine's certificate authorities, private ones"
              + " too. To give the archive to others, build it with a JDK that has its own list.");
    }
  }

  /** Names the runtime and its licence, in the words of the runtime's own files. */
  String licenceNotice() throws IOException {
    List<String> licence = Files.readAllLines(home.resolve("legal/java.base/LICENSE"));
    String title =
        licence.stream()
            .map(String::strip)
            .filter(line -> !line.isEmpty())
            .limit(2)
            .collect(Collectors.joining(", "));
    String exception =
        licence.stream()
            .filter(line -> line.startsWith("\"CLASSPATH\" EXCEPTION"))
            .map(line -> ", with the " + line.strip())
            .findFirst()
            .orElse("");
    return """
        runtime/
          Java:    %s %s, by %s
          Licence: %s%s
          Home:    %s
          Its licence texts, and those of the software inside it, are in runtime/legal/.
        """
        .formatted(
            System.getProperty("java.runtime.name"),
            Runtime.version(),
            System.getProperty("java.vendor"),
            title,
            exception,
            System.getProperty("java.vendor.url"));
  }

  private static void run(String... command) throws IOException, InterruptedException {
    int code = new ProcessBuilder(command).inheritIO().start().waitFor();
    if (code != 0) {
      throw new IOException(
          command[0]
              + " ended with "
              + code
              + "; see above. The build needs a whole JDK, with its jmods if it has any.");
    }
  }
}
