package org.sievewatch.agent.adapter.files;

import java.util.AbstractList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Objects;
import java.util.Optional;
import org.sievewatch.agent.model.ListMember;
import org.sievewatch.engine.runtime.Surroundings;

/**
 * One list's entries. An entry {@code @example.com} stands for every address at that domain.
 *
 * <p>A list may have millions, so it keeps no object for each: the entries stand in one text, and a
 * hash table with open addressing holds their numbers.
 */
final class ListMembers implements Surroundings.AddressList {
  private final StringBuilder text = new StringBuilder();

  /** Where each entry ends in the text. */
  private int[] ends = new int[16];

  private int count;

  /** The number of an entry, counted from 1; or 0. At most half of the slots are used. */
  private int[] slots = new int[32];

  /** Only while the list is being read, before any other thread sees it. */
  void add(String entry) {
    int slot = slot(ListMember.key(entry));
    if (slots[slot] != 0) {
      return;
    }
    if (count == ends.length) {
      ends = Arrays.copyOf(ends, 2 * count);
    }
    ends[count++] = text.append(entry).length();
    slots[slot] = count;
    if (2 * count > slots.length) {
      slots = new int[2 * slots.length];
      for (int index = 0; index < count; index++) {
        slots[slot(ListMember.key(entry(index)))] = index + 1;
      }
    }
  }

  @Override
  public Optional<String> find(String value) {
    String key = ListMember.key(value);
    int number = slots[slot(key)];
    if (number == 0) {
      number = slots[slot("@" + key.substring(key.lastIndexOf('@') + 1))];
    }
    return number == 0 ? Optional.empty() : Optional.of(entry(number - 1));
  }

  @Override
  public Collection<String> members() {
    return new AbstractList<>() {
      @Override
      public String get(int index) {
        return entry(Objects.checkIndex(index, count));
      }

      @Override
      public int size() {
        return count;
      }
    };
  }

  /** The slot that holds this key, or the free one where it would go. */
  private int slot(String key) {
    // The multiplication spreads the hashes of addresses that differ only in a number.
    int slot = (key.hashCode() * 0x9E3779B9) >>> (Integer.numberOfLeadingZeros(slots.length) + 1);
    while (slots[slot] != 0 && !ListMember.key(entry(slots[slot] - 1)).equals(key)) {
      slot = (slot + 1) % slots.length;
    }
    return slot;
  }

  private String entry(int index) {
    return text.substring(index == 0 ? 0 : ends[index - 1], ends[index]);
  }
}
