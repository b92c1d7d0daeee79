package org.sievewatch.dist;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.awaitility.Awaitility;

/** The class-data archives that the launcher makes, in the background, in a user's home folder. */
record ClassArchives(Path user) {
  List<Path> all() throws IOException {
    Path cache = user.resolve(".cache/sievewatch");
    return Contents.files(cache).stream()
        .filter(file -> file.toString().matches("archive-\\d+/classes\\.jsa"))
        .map(cache::resolve)
        .toList();
  }

  void await(int count) {
    Awaitility.await()
        .atMost(Duration.ofMinutes(5))
        .ignoreExceptions()
        .until(() -> all().size() == count);
  }

  /** Waits for the first archive. The demo must then load its classes from it, with no warning. */
  void checkThatTheDemoUsesIt(Path launcher, Map<String, String> env) throws Exception {
    await(1);
    Path loaded = user.resolve("loaded.txt");
    Map<String, String> logging = new HashMap<>(env);
    logging.put("JAVA_OPTS", "-Xlog:class+load:file=" + loaded);
    Launch demo = Launch.run(user, logging, launcher, "demo");

    assertThat(demo.code()).as(demo.err()).isZero();
    assertThat(demo.out() + demo.err()).doesNotContain("WARNING", "[warning]", "SLF4J");
    assertThat(Files.readString(loaded))
        .contains(
            "org.sievewatch.agent.cli.Main source: shared objects file",
            "org.sqlite.core.NativeDB source: shared objects file",
            "imap.protocol.IMAPProtocol source: shared objects file");
    assertThat(Files.readString(all().get(0).resolveSibling("classes")))
        .contains("sun/security/ssl/ClientHandshakeContext", "sun/security/ssl/TrustStoreManager");
  }
}
