package org.sievewatch.agent.adapter.state;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;

/** Reads what {@link BinaryOut} wrote. Damaged bytes end in a {@link RuntimeException}. */
final class BinaryIn {
  private final byte[] bytes;
  private int at;

  BinaryIn(byte[] bytes) {
    this.bytes = bytes;
  }

  long number() {
    long value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes[at++];
      value |= (long) (next & 0x7F) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  int index() {
    return Math.toIntExact(number());
  }

  boolean flag() {
    return number() != 0;
  }

  <T> T code(List<T> codes) {
    return codes.get(index());
  }

  Instant time() {
    return Instant.ofEpochSecond(number(), number());
  }

  String text() {
    char[] chars = new char[count()];
    for (int i = 0; i < chars.length; i++) {
      chars[i] = (char) number();
    }
    return new String(chars);
  }

  List<String> texts() {
    return list(BinaryIn::text);
  }

  <T> List<T> list(Function<BinaryIn, T> item) {
    int count = count();
    List<T> items = new ArrayList<>(count);
    for (int i = 0; i < count; i++) {
      items.add(item.apply(this));
    }
    return List.copyOf(items);
  }

  /** Every item takes at least a byte, so a damaged count cannot fill the heap. */
  private int count() {
    return Objects.checkIndex(index(), bytes.length - at + 1);
  }
}
