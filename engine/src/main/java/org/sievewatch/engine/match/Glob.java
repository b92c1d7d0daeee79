package org.sievewatch.engine.match;

import java.util.Arrays;
import java.util.function.LongConsumer;
import org.sievewatch.engine.message.Octets;

/**
 * A {@code :matches} key (RFC 5228 §2.7.1). It is matched bit-parallel: bit n of the state says
 * that the first n octets and question marks of the pattern match up to here.
 */
public final class Glob implements Wildcards {
  private static final int ONE = -1;
  private static final int ANY = -2;
  private static final int CLUE_LENGTH = 16;

  private final int[] pattern;
  private final boolean unicode;
  private final int length;
  private final int words;
  private final char[] rows = new char[256];
  // For each row of octets, the bits that such an octet may enter, and those that it may stay in.
  private final long[] enter;
  private final long[] stay;
  private final Octets clue;

  /** The key is folded. With {@code unicode}, a question mark takes a whole UTF-8 sequence. */
  public Glob(Octets key, boolean unicode) {
    this.pattern = parse(key);
    this.unicode = unicode;
    this.clue = clue(pattern);
    for (int octet = 0x80; unicode && octet <= 0xFF; octet++) {
      rows[octet] = (char) (continues(octet) ? 1 : 0);
    }
    int count = 2;
    int positions = 0;
    for (int item : pattern) {
      positions += item == ANY ? 0 : 1;
      if (item >= 0 && rows[item] < 2) {
        rows[item] = (char) count++;
      }
    }
    length = positions;
    words = length / 64 + 1;
    enter = new long[count * words];
    stay = new long[count * words];
    fill(count);
  }

  private static int[] parse(Octets key) {
    int[] items = new int[key.length()];
    int count = 0;
    int next = 0;
    while (next < key.length()) {
      int c = key.at(next++);
      if (c == '\\' && next < key.length()) {
        items[count++] = key.at(next++);
      } else {
        items[count++] = c == '*' ? ANY : c == '?' ? ONE : c;
      }
    }
    return Arrays.copyOf(items, count);
  }

  /** Literal text that every match holds: most values are turned away by a search for it. */
  private static Octets clue(int[] pattern) {
    int end = 0;
    int best = 0;
    for (int i = 0, run = 0; i < pattern.length && best < CLUE_LENGTH; i++) {
      run = pattern[i] < 0 ? 0 : run + 1;
      if (run > best) {
        best = run;
        end = i + 1;
      }
    }
    return Octets.ofLatin1(new String(pattern, end - best, best));
  }

  private void fill(int count) {
    boolean[] continues = new boolean[count];
    for (int octet = 0x80; unicode && octet <= 0xFF; octet++) {
      continues[rows[octet]] = continues(octet);
    }
    int bit = 0;
    for (int item : pattern) {
      bit += item == ANY ? 0 : 1;
      if (item >= 0) {
        enter[rows[item] * words + bit / 64] |= 1L << bit;
        continue;
      }
      for (int row = 0; row < count; row++) {
        long[] table = item == ANY || continues[row] ? stay : enter;
        table[row * words + bit / 64] |= 1L << bit;
      }
    }
  }

  @Override
  public boolean matches(Octets value, LongConsumer work) {
    work.accept(value.length() + 10L);
    if (value.length() < length || value.indexOf(clue, 0) < 0) {
      return false;
    }
    State state = new State(work);
    state.feed(value);
    return state.found();
  }

  /** Each star takes as little as it can, from the left (RFC 5229 §3.2). */
  @Override
  public int[] spans(Octets value, LongConsumer work) {
    work.accept((long) value.length() * words);
    int[] bounds = new int[pattern.length + 1];
    bounds[pattern.length] = value.length();
    State state = new State(work);
    int offset = 0;
    int bit = 0;
    int parts = 1;
    for (int i = 0; i < pattern.length; i++) {
      parts += pattern[i] < 0 ? 1 : 0;
      if (pattern[i] != ANY) {
        bit++;
        continue;
      }
      while (offset < value.length() && (!state.has(bit) || continues(value, offset))) {
        state.step(value.at(offset++));
      }
      bounds[i] = offset;
    }
    int[] spans = new int[2 * parts];
    spans[1] = value.length();
    for (int i = pattern.length - 1; i >= 0; i--) {
      if (pattern[i] != ANY) {
        bounds[i] = bounds[i + 1] - 1;
        while (pattern[i] == ONE && continues(value, bounds[i])) {
          bounds[i]--;
        }
      }
      if (pattern[i] < 0) {
        parts--;
        spans[2 * parts] = Math.min(bounds[i], bounds[i + 1]);
        spans[2 * parts + 1] = bounds[i + 1];
      }
    }
    return spans;
  }

  private boolean continues(Octets value, int offset) {
    return unicode && offset > 0 && continues(value.at(offset));
  }

  /** The later octets of a UTF-8 sequence, and the accents that folding splits off a letter. */
  private static boolean continues(int octet) {
    return (octet & 0xC0) == 0x80 || octet == 0xCC || octet == 0xCD;
  }

  @Override
  public Scan scan(LongConsumer work) {
    return new State(work);
  }

  @Override
  public int weight() {
    return 700 + 4 * pattern.length + 16 * enter.length;
  }

  private final class State implements Scan {
    private final long[] bits = new long[words];
    private final LongConsumer work;
    private boolean alive = true;

    State(LongConsumer work) {
      this.work = work;
      bits[0] = 1;
    }

    void step(int octet) {
      int row = rows[octet] * words;
      long carry = 0;
      long any = 0;
      for (int w = 0; w < words; w++) {
        long old = bits[w];
        bits[w] = ((old << 1 | carry) & enter[row + w]) | (old & stay[row + w]);
        carry = old >>> 63;
        any |= bits[w];
      }
      alive = any != 0;
    }

    boolean has(int bit) {
      return (bits[bit / 64] & 1L << bit) != 0;
    }

    @Override
    public void feed(Octets piece) {
      work.accept((long) piece.length() * words);
      String octets = piece.latin1();
      for (int i = 0; i < octets.length() && alive; i++) {
        step(octets.charAt(i));
      }
    }

    @Override
    public boolean settled() {
      return !alive || (found() && pattern.length > 0 && pattern[pattern.length - 1] == ANY);
    }

    @Override
    public boolean found() {
      return has(length);
    }
  }
}
