package org.sievewatch.agent.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;

/**
 * A real Dovecot 2.3 on loopback, in a temporary folder, as root or as any user. Every user name
 * logs in with {@link #PASSWORD} and has mail of its own, so tests can share one server.
 */
public final class Dovecot implements AutoCloseable {
  public static final String HOST = "127.0.0.1";

  /** The only name in its certificate. */
  public static final String TLS_HOST = "localhost";

  public static final String PASSWORD = "correct-horse";

  /** What it advertises, and how it names folders. It obeys what it does not advertise, too. */
  public enum Profile {
    FULL("", "", "/"),
    NO_MOVE("IMAP4rev1 SASL-IR LITERAL+ ID IDLE NAMESPACE SPECIAL-USE UIDPLUS", "", "/"),
    /** Plain RFC 3501: no MOVE, UIDPLUS, IDLE, NAMESPACE or LITERAL+. */
    BARE("IMAP4rev1", "", "/"),
    INBOX_PREFIX("", "INBOX.", ".");

    private final String capabilities;
    private final String prefix;
    private final String separator;

    Profile(String capabilities, String prefix, String separator) {
      this.capabilities = capabilities;
      this.prefix = prefix;
      this.separator = separator;
    }
  }

  private final Path program = Needs.program("dovecot");
  private final AtomicInteger users = new AtomicInteger();
  private final Path folder;
  private final Certificates certificates;
  private final Certificates.Issued certificate;
  private final int port;
  private final int tlsPort;
  private Process process;

  /** Starts one; the lines are added to its configuration. Skips the test if it is missing. */
  public Dovecot(Profile profile, String... moreConfiguration) {
    try {
      Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
      // 2.4 has another configuration language.
      String version = run(temporary, List.of(program.toString(), "--version"));
      Needs.that(version.startsWith("2.3."), "Dovecot 2.3");
      folder = Files.createTempDirectory(temporary, "dovecot");
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxr-xr-x"));
      certificates = new Certificates(folder);
      certificate = certificates.issue("server", TLS_HOST, 2);
      InetAddress loopback = InetAddress.getByName(HOST);
      try (ServerSocket one = new ServerSocket(0, 1, loopback);
          ServerSocket other = new ServerSocket(0, 1, loopback)) {
        port = one.getLocalPort();
        tlsPort = other.getLocalPort();
      }
      Files.writeString(
          folder.resolve("dovecot.conf"),
          owner() + configuration(profile) + String.join("\n", moreConfiguration) + "\n");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    start();
  }

  /** Root must hand the work to other users; anyone else can only do it all themselves. */
  private String owner() throws IOException {
    Path mail = Files.createDirectory(folder.resolve("mail"));
    String user = run(folder, List.of("id", "-un")).strip();
    if (user.equals("root")) {
      run(folder, List.of("chown", "nobody:", mail.toString()));
      String group = run(folder, List.of("id", "-g", "nobody")).strip();
      return "mail_uid = nobody\nmail_gid = " + group + "\n";
    }
    String group = run(folder, List.of("id", "-gn")).strip();
    return """
        default_internal_user = %1$s
        default_login_user = %1$s
        default_internal_group = %2$s
        mail_uid = %1$s
        mail_gid = %2$s
        """
        .formatted(user, group);
  }

  private String configuration(Profile profile) {
    return """
        base_dir = %1$s/run
        state_dir = %1$s/run-state
        log_path = %1$s/log
        listen = %2$s
        protocols = imap
        ssl_cert = <%1$s/server.pem
        ssl_key = <%1$s/server.key
        first_valid_uid = 1
        auth_failure_delay = 0
        mail_location = sdbox:~/box
        mail_attribute_dict = file:%%h/attributes
        mail_fsync = never
        mail_max_userip_connections = 100
        imap_metadata = yes
        imap_capability = %6$s
        passdb {
          driver = static
          args = password=%5$s
        }
        userdb {
          driver = static
          args = home=%1$s/mail/%%u
        }
        namespace {
          inbox = yes
          prefix = %7$s
          separator = %8$s
          mailbox Trash {
            special_use = \\Trash
            auto = create
          }
        }
        service imap-login {
          chroot =
          inet_listener imap {
            port = %3$d
          }
          inet_listener imaps {
            port = %4$d
          }
        }
        service anvil {
          chroot =
          # Without this socket, a wrong password does not slow the next logins down.
          unix_listener anvil-auth-penalty {
            mode = 0
          }
        }
        """
        .formatted(
            folder,
            HOST,
            port,
            tlsPort,
            PASSWORD,
            profile.capabilities,
            profile.prefix,
            profile.separator);
  }

  /** Plain IMAP, with STARTTLS on offer. */
  public int port() {
    return port;
  }

  /** TLS from the start. */
  public int tlsPort() {
    return tlsPort;
  }

  /** The authority that signed its certificate. */
  public Path caFile() {
    return certificates.authority();
  }

  public String fingerprint() {
    return certificate.fingerprint();
  }

  /** A user name that no test has had. */
  public String newUser() {
    return "user" + users.incrementAndGet();
  }

  /** Starts it again after {@link #stop}, with the same ports and mail. */
  public void start() {
    Path said = folder.resolve("output");
    try {
      process =
          new ProcessBuilder(program.toString(), "-F", "-c", folder + "/dovecot.conf")
              .redirectErrorStream(true)
              .redirectOutput(said.toFile())
              .start();
      Awaitility.await()
          .atMost(Duration.ofSeconds(60))
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(20))
          .until(() -> !process.isAlive() || greets());
      if (!process.isAlive()) {
        throw new AssertionError("Dovecot did not start: " + Files.readString(said));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private boolean greets() {
    try (Socket socket = new Socket(HOST, port)) {
      socket.setSoTimeout(10_000);
      return socket.getInputStream().read() == '*';
    } catch (IOException notYet) {
      return false;
    }
  }

  /** Kills it and every connection, as a crash would. */
  public void stop() {
    List<ProcessHandle> children = process.descendants().toList();
    process.destroyForcibly().onExit().join();
    children.forEach(ProcessHandle::destroyForcibly);
    folder.resolve("run/master.pid").toFile().delete();
  }

  /** What it has logged. */
  public String log() {
    try {
      return Files.readString(folder.resolve("log"), ISO_8859_1);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public void close() {
    stop();
    // A dying child may still write a file.
    Awaitility.await()
        .pollDelay(Duration.ZERO)
        .untilAsserted(() -> run(folder.getParent(), List.of("rm", "-rf", folder.toString())));
  }

  /** Runs a program to its end, and returns what it printed. */
  public static String run(Path folder, List<String> command) {
    try {
      Process process =
          new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true).start();
      String said = new String(process.getInputStream().readAllBytes(), UTF_8);
      assertThat(process.onExit().join().exitValue()).as("%s said %s", command, said).isZero();
      return said;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
