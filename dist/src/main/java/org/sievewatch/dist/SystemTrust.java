package org.sievewatch.dist;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;

/**
 * Copies the system's certificate authorities into a key store, so that the Debian package's Java
 * trusts what the system trusts. Debian's own ca-certificates-java does that only if a Java is
 * installed.
 *
 * <p>The package holds this one class file, so it must use no other class of the project.
 */
public final class SystemTrust {
  private SystemTrust() {}

  /** Takes the PEM file to read, and the key store to replace. */
  public static void main(String[] args) {
    try {
      copy(Path.of(args[0]), Path.of(args[1]));
    } catch (IOException | GeneralSecurityException fault) {
      System.err.printf(
          "sievewatch: cannot copy %s to %s (%s). It trusts the same authorities as before."
              + " Fix that, then run update-ca-certificates.%n",
          args[0], args[1], fault);
      System.exit(1);
    }
  }

  private static void copy(Path pem, Path target) throws IOException, GeneralSecurityException {
    // Java reads a trust store with no password, and only JKS shows its certificates then.
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    try (InputStream in = Files.newInputStream(pem)) {
      for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("system-" + store.size(), each);
      }
    }
    Path next = Path.of(target + ".new");
    try (OutputStream out = Files.newOutputStream(next)) {
      store.store(out, new char[0]);
    }
    Files.move(next, target, StandardCopyOption.ATOMIC_MOVE);
  }
}
