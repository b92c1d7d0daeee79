package org.sievewatch.agent.adapter.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.agent.model.Failure;

/** A certificate chain and the private key that belongs to it, read from PEM files (RFC 7468). */
record PemKeyPair(List<X509Certificate> chain, PrivateKey key) {
  private static final int LARGEST_FILE = 1 << 20;
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END");
  private static final Pattern KEY =
      Pattern.compile("-----BEGIN (RSA |EC )?PRIVATE KEY-----([^-]*)-----END");

  static PemKeyPair read(Path certFile, Path keyFile) {
    List<X509Certificate> chain = chain(certFile);
    String text = text("key_file", keyFile);
    Matcher block = KEY.matcher(text);
    if (!block.find()) {
      throw Failure.misconfigured(
          "key_file "
              + keyFile
              + (text.contains("ENCRYPTED")
                  ? " is encrypted. Write it without a passphrase, as `openssl pkey` does."
                  : " holds no private key in PEM form. Name the certificate's key."));
    }
    PublicKey shown = chain.get(0).getPublicKey();
    try {
      byte[] der = Base64.getMimeDecoder().decode(block.group(2));
      PrivateKey key =
          KeyFactory.getInstance(shown.getAlgorithm())
              .generatePrivate(
                  new PKCS8EncodedKeySpec(block.group(1) == null ? der : pkcs8(der, shown)));
      if (fit(key, shown)) {
        return new PemKeyPair(chain, key);
      }
    } catch (GeneralSecurityException | IllegalArgumentException otherKind) {
      // A damaged key, or one for another algorithm, is not this certificate's key either.
    }
    throw Failure.misconfigured(
        "key_file "
            + keyFile
            + " is not the RSA, EC or EdDSA key of the first certificate in "
            + certFile
            + ". Name two files that were made together.");
  }

  private static List<X509Certificate> chain(Path file) {
    List<X509Certificate> chain = new ArrayList<>();
    Matcher block = CERTIFICATE.matcher(text("cert_file", file));
    try {
      while (block.find()) {
        InputStream der = new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)));
        chain.add(
            (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(der));
      }
    } catch (GeneralSecurityException | IllegalArgumentException damaged) {
      chain.clear();
    }
    if (chain.isEmpty()) {
      throw Failure.misconfigured(
          "cert_file "
              + file
              + " holds no whole certificate in PEM form. Name a file such as fullchain.pem.");
    }
    return List.copyOf(chain);
  }

  private static String text(String setting, Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(LARGEST_FILE), ISO_8859_1);
    } catch (IOException unreadable) {
      throw Failure.misconfigured(
          "cannot read "
              + setting
              + " "
              + file
              + ": "
              + Failure.reason(unreadable)
              + ". Check its path, owner and mode.");
    }
  }

  private static boolean fit(PrivateKey key, PublicKey shown) throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            switch (key.getAlgorithm()) {
              case "RSA" -> "SHA256withRSA";
              case "EC" -> "SHA256withECDSA";
              default -> key.getAlgorithm();
            });
    signature.initSign(key);
    signature.update((byte) 0);
    byte[] signed = signature.sign();
    signature.initVerify(shown);
    signature.update((byte) 0);
    return signature.verify(signed);
  }

  /**
   * Java reads only PKCS #8 (RFC 5208 §5), while acme.sh and lego write the bare key. PKCS #8 is a
   * version, the algorithm as the public key names it (RFC 5280 §4.1), and that bare key.
   */
  private static byte[] pkcs8(byte[] bareKey, PublicKey shown) {
    byte[] info = shown.getEncoded();
    int start = 2 + (info[1] < 0 ? info[1] & 0x7f : 0);
    ByteArrayOutputStream fields = new ByteArrayOutputStream();
    fields.writeBytes(der(0x02, new byte[] {0}));
    fields.writeBytes(Arrays.copyOfRange(info, start, start + 2 + info[start + 1]));
    fields.writeBytes(der(0x04, bareKey));
    return der(0x30, fields.toByteArray());
  }

  private static byte[] der(int tag, byte[] value) {
    int lengthBytes = value.length < 0x80 ? 0 : value.length < 0x100 ? 1 : 2;
    ByteBuffer field = ByteBuffer.allocate(2 + lengthBytes + value.length).put((byte) tag);
    field.put((byte) (lengthBytes == 0 ? value.length : 0x80 + lengthBytes));
    for (int i = lengthBytes - 1; i >= 0; i--) {
      field.put((byte) (value.length >> (8 * i)));
    }
    return field.put(value).array();
  }

  @Override
  public String toString() {
    return chain.get(0).getSubjectX500Principal().getName();
  }
}
