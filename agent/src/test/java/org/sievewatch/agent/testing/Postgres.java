package org.sievewatch.agent.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** A real PostgreSQL in a temporary folder, on loopback. Only the user "guarded" has a password. */
public final class Postgres implements AutoCloseable {
  private static final boolean ROOT = "root".equals(System.getProperty("user.name"));
  private static Postgres shared;

  private final Path programs = programs();
  private final Path folder;
  private final int port;
  private int databases;

  /**
   * With {@code fsync} off, which only a power cut would tell, unless the settings say otherwise.
   */
  public Postgres(String... settings) throws IOException {
    folder = Files.createTempDirectory("postgres");
    if (ROOT) { // PostgreSQL refuses to run as root.
      Files.setOwner(
          folder,
          folder.getFileSystem().getUserPrincipalLookupService().lookupPrincipalByName("postgres"));
    }
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    run(
        "initdb",
        "--no-sync",
        "--auth=trust",
        "--username=admin",
        "--encoding=UTF8",
        "--no-locale");
    Files.writeString(
        folder.resolve("data/postgresql.auto.conf"),
        "listen_addresses = '127.0.0.1'\nport = "
            + port
            + "\nunix_socket_directories = ''\nfsync = off\n"
            + String.join("\n", settings)
            + "\n");
    Files.writeString(
        folder.resolve("data/pg_hba.conf"),
        "host all guarded 127.0.0.1/32 scram-sha-256\nhost all all 127.0.0.1/32 trust\n");
    start();
  }

  /** One server for all tests that leave it running. */
  public static synchronized Postgres shared() throws IOException {
    if (shared == null) {
      shared = new Postgres();
      Runtime.getRuntime().addShutdownHook(new Thread(shared::close));
    }
    return shared;
  }

  /** Creates an empty database, and returns its URL. */
  public synchronized String newDatabase() throws SQLException {
    String name = "mail" + ++databases;
    execute(url("postgres"), "CREATE DATABASE " + name);
    return url(name);
  }

  /** The database as statements, without pg_dump's comments and its commands for psql. */
  public String dump(String url) throws IOException {
    Process dump =
        new ProcessBuilder(
                programs.resolve("pg_dump").toString(),
                "--inserts",
                "--no-owner",
                "--no-privileges",
                url.substring("jdbc:".length()))
            .redirectError(ProcessBuilder.Redirect.INHERIT)
            .start();
    String text = new String(dump.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    if (dump.onExit().join().exitValue() != 0) {
      throw new AssertionError("pg_dump failed");
    }
    return text.replaceAll("(?m)^(--|\\\\).*\\n", "");
  }

  /** Ends every session of that database, as its time-outs would. */
  public static void endSessions(String url) {
    try {
      execute(
          url,
          "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()");
    } catch (SQLException failed) {
      throw new AssertionError(failed);
    }
  }

  private static void execute(String url, String statement) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url);
        Statement plain = connection.createStatement()) {
      plain.execute(statement);
    }
  }

  public void start() {
    run("pg_ctl", "start", "--wait", "--log=" + folder.resolve("log"));
  }

  /** Stops as in a crash. */
  public void stop() {
    run("pg_ctl", "stop", "--wait", "--mode=immediate");
  }

  @Override
  public void close() {
    if (Files.exists(folder.resolve("data/postmaster.pid"))) {
      stop();
    }
    try (Stream<Path> files = Files.walk(folder)) {
      files.sorted(Comparator.reverseOrder()).forEach(file -> file.toFile().delete());
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }

  private String url(String database) {
    return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=admin";
  }

  private void run(String program, String... arguments) {
    List<String> command =
        new ArrayList<>(
            ROOT
                ? List.of(Needs.program("runuser").toString(), "-u", "postgres", "--")
                : List.of());
    command.addAll(
        List.of(programs.resolve(program).toString(), "--pgdata=" + folder.resolve("data")));
    command.addAll(List.of(arguments));
    Path output = folder.resolve("output");
    try {
      Process process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(output.toFile())
              .start();
      if (process.onExit().join().exitValue() != 0) {
        throw new AssertionError(command + " failed:\n" + Files.readString(output));
      }
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }

  // Debian keeps the server's programs off the PATH.
  private static Path programs() {
    java.io.File[] versions = new java.io.File("/usr/lib/postgresql").listFiles();
    return Stream.ofNullable(versions)
        .flatMap(Stream::of)
        .map(version -> version.toPath().resolve("bin/initdb"))
        .filter(Files::isExecutable)
        .max(Comparator.naturalOrder())
        .orElseGet(() -> Needs.program("initdb"))
        .getParent();
  }
}
