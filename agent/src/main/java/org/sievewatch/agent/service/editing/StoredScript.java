package org.sievewatch.agent.service.editing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** A script's content at one moment. */
public final class StoredScript {
  /** The version token of a script that does not exist. */
  public static final String ABSENT = "";

  private final byte[] bytes;

  public StoredScript(byte[] bytes) {
    this.bytes = bytes.clone();
  }

  /** Exactly what the file holds. */
  public byte[] bytes() {
    return bytes.clone();
  }

  public String text() {
    return new String(bytes, UTF_8);
  }

  /** A token that changes whenever the content does. */
  public String version() {
    try {
      return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(bytes));
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }
}
