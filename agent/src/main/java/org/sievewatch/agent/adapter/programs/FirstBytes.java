package org.sievewatch.agent.adapter.programs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;

/** Keeps the start of what is written to it, and drops the rest. */
final class FirstBytes extends OutputStream {
  private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
  private final int most;

  FirstBytes(int most) {
    this.most = most;
  }

  @Override
  public void write(int octet) {
    write(new byte[] {(byte) octet}, 0, 1);
  }

  @Override
  public void write(byte[] octets, int offset, int count) {
    kept.write(octets, offset, Math.min(count, most - kept.size()));
  }

  String text() {
    return kept.toString(UTF_8);
  }
}
