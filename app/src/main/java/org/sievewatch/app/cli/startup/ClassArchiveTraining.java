package org.sievewatch.app.cli.startup;

import com.icegreen.greenmail.util.DummySSLSocketFactory;
import com.icegreen.greenmail.util.GreenMail;
import com.icegreen.greenmail.util.GreenMailUtil;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import java.util.UUID;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import javax.net.ssl.SSLSocket;
import org.sievewatch.app.cli.Commands;
import org.sievewatch.app.cli.terminal.Shell;
import org.sievewatch.app.cli.terminal.StderrLog;
import org.sievewatch.app.demo.DemoServer;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Runs the commands that people start most often, against a server of its own on loopback, while
 * the JVM lists the classes that it loads. It reads none of the user's files.
 */
public final class ClassArchiveTraining {
  private static final String USER = "me@example.org";
  private static final String SCRIPT =
      """
      require ["fileinto", "imap4flags", "copy", "variables", "regex", "body", "envelope"];
      if address :domain :is "from" ["example.com", "example.net"] { addflag "\\\\Flagged"; }
      if header :matches "list-id" "*<*.*>" { fileinto :copy "Lists/${2}"; }
      if anyof (header :contains "subject" ["a1", "b2"], header :regex "subject" "^x+y",
                envelope "to" "x@y", size :over 1M, body :contains "z9") { discard; stop; }
      fileinto :flags "\\\\Seen" "Filed";
      """;
  private static final String CONFIG =
      """
      state = "state.db"
      [accounts.home]
      address = "me@example.org"
      script = "filter.sieve"
      first_run = "all"
      mailboxes = ["INBOX"]
      [accounts.home.imap]
      host = "127.0.0.1"
      password_env = "PASSWORD"
      """;
  private static final String MESSAGE =
      """
      From: =?utf-8?q?J=C3=B6?= <jo@example.com>
      To: me@example.org
      List-Id: <dev.example.com>
      Date: Thu, 1 Jan 2026 10:00:00 +0000
      Subject: =?iso-8859-1?q?Gr=FC=DFe?=

      Hello
      """;

  /** Every run holds the whole archive in memory, so it has nothing that only some commands use. */
  private static final Pattern RARELY_USED =
      Pattern.compile(
          "/app/(console|managesieve|importer|setup|demo)/|/service/(drafts|editing|rules|suggest)/");

  private final Path folder;
  private final String password = UUID.randomUUID().toString();

  private ClassArchiveTraining(Path folder) {
    this.folder = folder;
  }

  /** Takes the folder that will hold the archive, and leaves SQLite's native library in it. */
  public static void main(String[] args) {
    StderrLog.install();
    try {
      Path archive = Path.of(args[0]);
      unpackSqlite(archive);
      new ClassArchiveTraining(Files.createDirectory(archive.resolve("training"))).play();
      loadOwnClasses();
    } catch (IOException | GeneralSecurityException | RuntimeException failed) {
      failed.printStackTrace();
      System.exit(1);
    }
    System.exit(0);
  }

  // The driver would otherwise unpack it at every start.
  private static void unpackSqlite(Path archive) throws IOException {
    String name = LibraryLoaderUtil.getNativeLibName();
    String resource = LibraryLoaderUtil.getNativeLibResourcePath() + "/" + name;
    try (InputStream library = ClassArchiveTraining.class.getResourceAsStream(resource)) {
      if (library != null) {
        Files.copy(library, archive.resolve(name));
        System.setProperty("org.sqlite.lib.path", archive.toString());
      }
    }
  }

  private void play() throws IOException, GeneralSecurityException {
    Path script = Files.writeString(folder.resolve("filter.sieve"), SCRIPT);
    Path message = Files.writeString(folder.resolve("a.eml"), MESSAGE);
    run("--help");
    run("check", script.toString());
    run("test", "--json", script.toString(), message.toString());

    GreenMail server = DemoServer.speaking("imap", "imaps");
    server.start();
    try {
      server.setUser(USER, USER, password);
      int tls = server.getImaps().getPort();
      filter(server, "security = 'none'\nport = " + server.getImap().getPort());
      filter(server, "port = " + tls + "\nfingerprint = 'sha256:" + fingerprint(tls) + "'");
      // With no pin, this one reads the system's trust store, and is refused by it.
      filter(server, "port = " + tls);
    } finally {
      server.stop();
    }
    String config = folder.resolve("config.toml").toString();
    run("log", "--config", config);
    run("why", "jo", "--config", config);
    run("status", "--json", "--config", config);
  }

  private void filter(GreenMail server, String connection) throws IOException {
    Path config = Files.writeString(folder.resolve("config.toml"), CONFIG + connection);
    server.getUserManager().getUser(USER).deliver(GreenMailUtil.newMimeMessage(MESSAGE));
    run("run", "--once", "--config", config.toString());
  }

  private static String fingerprint(int port) throws IOException, GeneralSecurityException {
    try (SSLSocket socket =
        (SSLSocket) new DummySSLSocketFactory().createSocket("127.0.0.1", port)) {
      socket.setSoTimeout(30_000);
      byte[] certificate = socket.getSession().getPeerCertificates()[0].getEncoded();
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(certificate));
    }
  }

  private void run(String... args) {
    Shell system = Shell.system();
    Commands.run(
        new Shell(
            InputStream.nullInputStream(),
            system.out(),
            system.err(),
            Map.of("HOME", folder.toString(), "PASSWORD", password),
            system.clock(),
            false),
        args);
  }

  // Other scripts and other servers take paths that no short run can cover.
  private static void loadOwnClasses() throws IOException {
    for (String jar : System.getProperty("java.class.path").split(File.pathSeparator)) {
      if (new File(jar).getName().startsWith("sievewatch-")) {
        try (JarFile classes = new JarFile(jar)) {
          classes.stream()
              .map(JarEntry::getName)
              .filter(name -> name.endsWith(".class") && !name.endsWith("-info.class"))
              .filter(name -> !RARELY_USED.matcher(name).find())
              .forEach(name -> load(name.substring(0, name.lastIndexOf('.')).replace('/', '.')));
        }
      }
    }
  }

  private static void load(String name) {
    try {
      Class.forName(name, false, ClassArchiveTraining.class.getClassLoader());
    } catch (ClassNotFoundException missing) {
      throw new IllegalStateException("a jar lists " + name + ", but lacks it", missing);
    }
  }
}
