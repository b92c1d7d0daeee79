package org.sievewatch.agent.adapter.net;

import java.net.Socket;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import javax.net.ssl.KeyManager;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;
import org.sievewatch.agent.adapter.files.FileStamp;
import org.sievewatch.agent.model.Failure;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The certificate that a listener shows, from {@code cert_file} and {@code key_file}. Each
 * handshake looks whether they have changed. A renewal writes one after the other, so the last good
 * pair serves until the two fit together again.
 */
public final class ServerCertificate {
  private static final Logger LOG = LoggerFactory.getLogger(ServerCertificate.class);

  private final Path certFile;
  private final Path keyFile;
  private List<FileStamp> stamps;
  private PemKeyPair current;

  /** A handshake asks for the key and the chain one by one, and a renewal may come between. */
  private PemKeyPair previous;

  private int renewals;
  private String lastFault = "";

  /** Throws a {@link Failure} if the files cannot be used. */
  public ServerCertificate(Path certFile, Path keyFile) {
    this.certFile = certFile;
    this.keyFile = keyFile;
    this.stamps = List.of(FileStamp.of(certFile), FileStamp.of(keyFile));
    this.current = PemKeyPair.read(certFile, keyFile);
    this.previous = current;
  }

  /** A context for servers, which stays valid across renewals. */
  public SSLContext context() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(new KeyManager[] {new RenewingKeys()}, new TrustManager[0], null);
      return context;
    } catch (GeneralSecurityException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  public synchronized Instant expires() {
    return current.chain().get(0).getNotAfter().toInstant();
  }

  private synchronized @Nullable String alias(String keyType) {
    List<FileStamp> now = List.of(FileStamp.of(certFile), FileStamp.of(keyFile));
    if (!now.equals(stamps)) {
      try {
        PemKeyPair renewed = PemKeyPair.read(certFile, keyFile);
        previous = current;
        current = renewed;
        stamps = now;
        renewals++;
        lastFault = "";
        LOG.info("{} has been renewed, and is now in use", certFile);
      } catch (Failure unusable) {
        // The stamps stay, since a change of a file's mode would fix this without changing them.
        if (!lastFault.equals(unusable.problem().text())) {
          lastFault = unusable.problem().text();
          LOG.warn("{} The earlier certificate stays in use.", lastFault);
        }
      }
    }
    return current.key().getAlgorithm().equals(keyType) ? String.valueOf(renewals) : null;
  }

  private synchronized PemKeyPair pair(String alias) {
    return alias.equals(String.valueOf(renewals)) ? current : previous;
  }

  private final class RenewingKeys extends X509ExtendedKeyManager {
    @Override
    public @Nullable String chooseServerAlias(String keyType, Principal[] issuers, Socket socket) {
      return alias(keyType);
    }

    @Override
    public @Nullable String chooseEngineServerAlias(
        String keyType, Principal[] issuers, SSLEngine engine) {
      return alias(keyType);
    }

    @Override
    public String[] getServerAliases(String keyType, Principal[] issuers) {
      String alias = alias(keyType);
      return alias == null ? new String[0] : new String[] {alias};
    }

    @Override
    public X509Certificate[] getCertificateChain(String alias) {
      return pair(alias).chain().toArray(X509Certificate[]::new);
    }

    @Override
    public PrivateKey getPrivateKey(String alias) {
      return pair(alias).key();
    }

    @Override
    public String[] getClientAliases(String keyType, Principal[] issuers) {
      return new String[0];
    }

    @Override
    public @Nullable String chooseClientAlias(String[] types, Principal[] issuers, Socket socket) {
      return null;
    }
  }
}
