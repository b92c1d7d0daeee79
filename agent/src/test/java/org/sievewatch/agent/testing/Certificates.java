package org.sievewatch.agent.testing;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** Makes certificates with OpenSSL: an authority, and server certificates that it signs. */
public final class Certificates {
  private static final List<String> NEW_KEY =
      List.of("-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes");

  private final Path folder;

  /** A server's certificate and its key, both in PEM. */
  public record Issued(Path certificate, Path key) {
    /** As the setting takes it. */
    public String fingerprint() {
      try (InputStream in = Files.newInputStream(certificate)) {
        byte[] encoded =
            java.security.cert.CertificateFactory.getInstance("X.509")
                .generateCertificate(in)
                .getEncoded();
        return "sha256:"
            + HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(encoded));
      } catch (IOException | java.security.GeneralSecurityException e) {
        throw new AssertionError(e);
      }
    }
  }

  public Certificates(Path folder) {
    this.folder = folder;
    openssl("req -x509 -days 2 -subj /CN=Test-Authority -keyout ca.key -out ca.pem", NEW_KEY);
  }

  public Path authority() {
    return folder.resolve("ca.pem");
  }

  /** For this host name alone; with negative days, it has expired. */
  public Issued issue(String name, String host, int days) {
    openssl(
        "req -subj /CN=%2$s -addext subjectAltName=DNS:%2$s -keyout %1$s.key -out %1$s.csr"
            .formatted(name, host),
        NEW_KEY);
    openssl(
        ("x509 -req -in %1$s.csr -CA ca.pem -CAkey ca.key -copy_extensions copy -days %2$d"
                + " -out %1$s.pem")
            .formatted(name, days),
        List.of());
    return new Issued(folder.resolve(name + ".pem"), folder.resolve(name + ".key"));
  }

  private void openssl(String words, List<String> more) {
    List<String> command = new ArrayList<>(List.of(Needs.program("openssl").toString()));
    command.addAll(List.of(words.split(" ")));
    command.addAll(more);
    Dovecot.run(folder, command);
  }
}
