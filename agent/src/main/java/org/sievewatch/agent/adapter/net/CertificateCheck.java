package org.sievewatch.agent.adapter.net;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateExpiredException;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateNotYetValidException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.model.Failure;

/** Judges one server's certificate, and keeps the reason for a refusal in the user's terms. */
final class CertificateCheck extends X509ExtendedTrustManager {
  private static final int DNS_NAME = 2;
  private static final int IP_ADDRESS = 7;

  /** Slow to load and large, so it is loaded on first need and shared. */
  private static @Nullable X509ExtendedTrustManager system;

  private final Endpoint endpoint;
  private final @Nullable X509ExtendedTrustManager own;
  private @Nullable String fault;

  CertificateCheck(Endpoint endpoint) {
    this.endpoint = endpoint;
    Path file = endpoint.caFile();
    this.own = file == null || endpoint.fingerprint() != null ? null : read(file);
  }

  /** Completes "the certificate of HOST"; null unless it was refused. */
  @Nullable String fault() {
    return fault;
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    String pin = endpoint.fingerprint();
    fault = pin == null ? verify(chain, authType, socket) : compare(chain[0], pin);
    if (fault != null) {
      throw new CertificateException(fault);
    }
  }

  private static @Nullable String compare(X509Certificate leaf, String pin)
      throws CertificateException {
    String seen = fingerprint(leaf);
    if (digits(seen).equals(digits(pin))) {
      return null;
    }
    return "is not the one that `fingerprint` names: it is "
        + seen
        + ". If you know that the server has a new certificate, set `fingerprint` to that.";
  }

  private @Nullable String verify(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    X509Certificate leaf = chain[0];
    try {
      // Java would skip this for a certificate that is itself in ca_file.
      leaf.checkValidity();
    } catch (CertificateExpiredException expired) {
      return "expired at "
          + leaf.getNotAfter().toInstant()
          + ". Check this machine's clock, or have the certificate renewed"
          + orPin(leaf);
    } catch (CertificateNotYetValidException early) {
      return "is not valid before "
          + leaf.getNotBefore().toInstant()
          + ". Check this machine's clock"
          + orPin(leaf);
    }
    if ((own != null && accepts(own, chain, authType, socket))
        || accepts(system(), chain, authType, socket)) {
      return null;
    }
    if ((own != null && accepts(own, chain, authType, null))
        || accepts(system(), chain, authType, null)) {
      return "is for "
          + names(leaf)
          + ", not for the host name "
          + endpoint.host()
          + ". Set `host` to a name that it is for"
          + orPin(leaf);
    }
    boolean selfSigned = leaf.getIssuerX500Principal().equals(leaf.getSubjectX500Principal());
    return "is not trusted: "
        + (selfSigned
            ? "it is self-signed"
            : "no valid chain leads from its issuer, "
                + leaf.getIssuerX500Principal().getName()
                + ", to a known authority")
        + (own == null ? "" : ", and " + endpoint.caFile() + " does not vouch for it")
        + ". Set `ca_file` to a file with its authority's certificate"
        + orPin(leaf);
  }

  /** Without a socket, the host name is left out of the check. */
  private static boolean accepts(
      X509ExtendedTrustManager judge,
      X509Certificate[] chain,
      String authType,
      @Nullable Socket socket) {
    try {
      judge.checkServerTrusted(chain, authType, socket);
      return true;
    } catch (CertificateException | RuntimeException refused) {
      // An empty trust store, as in a bare container, throws the unchecked one.
      return false;
    }
  }

  private static String orPin(X509Certificate leaf) throws CertificateException {
    return "; or, if you are sure that this is your server, set fingerprint = \""
        + fingerprint(leaf)
        + "\".";
  }

  private static String names(X509Certificate leaf) throws CertificateException {
    List<String> names = new ArrayList<>();
    Collection<List<?>> alternatives = leaf.getSubjectAlternativeNames();
    for (List<?> name : alternatives == null ? List.<List<?>>of() : alternatives) {
      if (names.size() < 8 && (name.get(0).equals(DNS_NAME) || name.get(0).equals(IP_ADDRESS))) {
        names.add(String.valueOf(name.get(1)));
      }
    }
    return names.isEmpty() ? leaf.getSubjectX500Principal().getName() : String.join(", ", names);
  }

  private static String fingerprint(X509Certificate leaf) throws CertificateException {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(leaf.getEncoded());
      return "sha256:" + HexFormat.of().formatHex(digest);
    } catch (NoSuchAlgorithmException impossible) {
      throw new CertificateException(impossible);
    }
  }

  private static String digits(String fingerprint) {
    return fingerprint.toLowerCase(Locale.ROOT).replace("sha256:", "").replace(":", "");
  }

  private static X509ExtendedTrustManager read(Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
      store.load(null, null);
      for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
        store.setCertificateEntry("ca" + store.size(), each);
      }
      if (store.size() == 0) {
        throw new CertificateException("it holds no certificate");
      }
      return manager(store);
    } catch (IOException | GeneralSecurityException unreadable) {
      String why =
          unreadable instanceof NoSuchFileException ? "no such file" : unreadable.getMessage();
      throw Failure.misconfigured(
          "cannot read ca_file "
              + file
              + ": "
              + why
              + ". It must be a readable file of certificates, in PEM or DER form.");
    }
  }

  private static synchronized X509ExtendedTrustManager system() throws CertificateException {
    if (system == null) {
      try {
        system = manager(null);
      } catch (GeneralSecurityException unreadable) {
        throw new CertificateException(
            "Java's trust store is unreadable: " + unreadable, unreadable);
      }
    }
    return system;
  }

  private static X509ExtendedTrustManager manager(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    factory.init(store);
    return (X509ExtendedTrustManager) factory.getTrustManagers()[0];
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return new X509Certificate[0];
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    throw clientSocketsOnly();
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    throw clientSocketsOnly();
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    throw clientSocketsOnly();
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, Socket socket)
      throws CertificateException {
    throw clientSocketsOnly();
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType, SSLEngine engine)
      throws CertificateException {
    throw clientSocketsOnly();
  }

  private static CertificateException clientSocketsOnly() {
    return new CertificateException("only a server behind a socket can be judged");
  }
}
