package org.sievewatch.agent.adapter.state;

import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Writes values compactly, one after another. It runs several times for each message, hence the
 * plain array.
 */
final class BinaryOut {
  private byte[] bytes = new byte[128];
  private int length;

  /** Seven bits to a byte, lowest first; the top bit says that another follows. */
  BinaryOut number(long value) {
    room(10);
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      bytes[length++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    bytes[length++] = (byte) rest;
    return this;
  }

  BinaryOut flag(boolean value) {
    return number(value ? 1 : 0);
  }

  /** A constant, as its place in a list whose order is part of the format. */
  <T> BinaryOut code(T value, List<T> codes) {
    int code = codes.indexOf(value);
    if (code < 0) {
      throw new IllegalArgumentException("no stored form for " + value);
    }
    return number(code);
  }

  BinaryOut time(Instant value) {
    return number(value.getEpochSecond()).number(value.getNano());
  }

  /** Each char is a number of its own, so that a NUL or a lone surrogate comes back as it was. */
  BinaryOut text(String value) {
    number(value.length());
    room(value.length());
    for (int i = 0; i < value.length(); i++) {
      char c = value.charAt(i);
      if (c < 0x80 && length < bytes.length) {
        bytes[length++] = (byte) c;
      } else {
        number(c);
      }
    }
    return this;
  }

  BinaryOut texts(List<String> values) {
    return list(values, BinaryOut::text);
  }

  <T> BinaryOut list(List<T> values, BiConsumer<BinaryOut, T> item) {
    number(values.size());
    for (T value : values) {
      item.accept(this, value);
    }
    return this;
  }

  byte[] end() {
    return Arrays.copyOf(bytes, length);
  }

  private void room(int more) {
    if (length + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, length + Math.max(length, more));
    }
  }
}
