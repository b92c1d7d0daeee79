package org.sievewatch.engine.message;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Reads address lists (RFC 5322 §3.4 and §4.4, RFC 6532) in linear time. Jakarta Mail's parser is
 * quadratic on nested comments, and mime4j's misreads {@code a@x <b@y>}.
 */
final class AddressParser {
  private static final IntPredicate ATOM = new Atom();

  private final Octets value;
  private final FieldLexer in;

  /** Whether something was accepted that a script may not send to. */
  private boolean lenient;

  AddressParser(Octets value) {
    this.value = value;
    this.in = new FieldLexer(value);
  }

  List<Address> list() {
    return Collections.unmodifiableList(read(true));
  }

  private List<Address> read(boolean recover) {
    List<Address> found = new ArrayList<>(2);
    while (in.peek() != FieldLexer.END) {
      if (in.take(',') || in.take(';')) {
        lenient = true;
        continue;
      }
      int start = in.position();
      int before = found.size();
      element(found);
      if (recover && in.sawUnclosed()) {
        recover(start, found.subList(before, found.size()));
        break;
      }
    }
    return found;
  }

  /**
   * A quote or a parenthesis that is never closed swallows the rest of the field. That rest is read
   * again without such characters, in case it has more addresses then.
   */
  private void recover(int start, List<Address> swallowed) {
    String rest = value.latin1().substring(start).replace(in.unclosed(), ' ');
    List<Address> again = new AddressParser(Octets.ofLatin1(rest)).read(false);
    if (valid(again) > valid(swallowed)) {
      swallowed.clear();
      swallowed.addAll(again);
    }
  }

  private static long valid(List<Address> addresses) {
    return addresses.stream().filter(Address::isValid).count();
  }

  Optional<Address> single() {
    for (int i = 0; i < value.length(); i++) {
      if ((value.at(i) < ' ' && value.at(i) != '\t') || value.at(i) == 127) {
        return Optional.empty();
      }
    }
    List<Address> found = list();
    return found.size() == 1 && found.get(0).isValid() && !lenient && !in.sawUnclosed()
        ? Optional.of(found.get(0))
        : Optional.empty();
  }

  /** Reads a mailbox, or the name of a group. */
  private void element(List<Address> found) {
    int start = in.position();
    Address bare = addrSpec();
    if (bare != null && atSeparator()) {
      found.add(bare);
      return;
    }
    in.seek(start);
    boolean phrase = true;
    boolean angled = false;
    // Before an angle bracket, what looks like an address is only a display name.
    List<Address> uncertain = withoutCommas();
    in.seek(start);
    while (!atSeparator()) {
      if (in.take('<')) {
        lenient |= angled || !phrase;
        angled = true;
        found.add(angleAddr());
        lenient |= !atSeparator();
        int after = in.position();
        uncertain = withoutCommas();
        in.seek(after);
      } else if (phrase && !angled && in.take(':')) {
        lenient = true;
        return;
      } else if (in.peek() == '"') {
        in.quoted();
      } else if (in.takeWhile(ATOM).isEmpty()) {
        phrase = false;
        in.take(in.peek());
      }
    }
    found.addAll(uncertain);
    lenient |= !uncertain.isEmpty();
    if (!angled && uncertain.isEmpty()) {
      found.add(invalid(start));
    }
  }

  /** The bare addresses from here on that have only white space between them. */
  private List<Address> withoutCommas() {
    List<Address> run = new ArrayList<>(0);
    for (Address next = addrSpec(); next != null; next = addrSpec()) {
      if (!atSeparator() && !Octets.isSpace((char) value.at(in.position() - 1))) {
        break;
      }
      run.add(next);
    }
    return run;
  }

  private boolean atSeparator() {
    int next = in.peek();
    return next == FieldLexer.END || next == ',' || next == ';';
  }

  private Address angleAddr() {
    int start = in.position();
    if (in.peek() == '@') {
      lenient = true;
      skipRoute();
    }
    Address address = addrSpec();
    if (address != null && (in.peek() == '>' || atSeparator())) {
      lenient |= !in.take('>');
      return address;
    }
    in.seek(start);
    while (!atSeparator() && in.peek() != '>' && in.peek() != '<') {
      if (in.peek() == '"') {
        in.quoted();
      } else {
        in.take(in.peek());
      }
    }
    Address broken = invalid(start);
    in.take('>');
    return broken;
  }

  private void skipRoute() {
    while (in.take(',') || in.take('@')) {
      domain();
    }
    in.take(':');
  }

  private Address invalid(int start) {
    return new Address(EncodedWords.decode(in.slice(start, in.position()).trim()), null, null);
  }

  private @Nullable Address addrSpec() {
    String local = dotted(true);
    if (local == null || !in.take('@')) {
      return null;
    }
    String domain = domain();
    if (domain == null) {
      return null;
    }
    return new Address(text(quote(local).concat("@").concat(domain)), text(local), text(domain));
  }

  private static Octets text(String octets) {
    return Charsets.repair(Octets.ofLatin1(octets));
  }

  private @Nullable String domain() {
    if (!in.take('[')) {
      return dotted(false);
    }
    String literal = in.takeWhile(c -> c > ' ' && "[]<>,;\\".indexOf(c) < 0);
    return in.take(']') ? "[" + literal + "]" : null;
  }

  /** Words with dots between them, where the obsolete syntax allows comments and spaces too. */
  private @Nullable String dotted(boolean local) {
    StringBuilder words = new StringBuilder();
    boolean open = true;
    boolean any = false;
    while (in.peek() == '.' || (open && (ATOM.test(in.peek()) || (local && in.peek() == '"')))) {
      if (in.peek() == '"') {
        words.append(in.quoted());
        open = false;
      } else {
        String atoms = in.takeWhile(ATOM);
        lenient |= (open && atoms.charAt(0) == '.') || atoms.contains("..");
        words.append(atoms);
        open = atoms.endsWith(".");
      }
      any = true;
    }
    // Stray dots are not valid, but some mobile providers hand such addresses out.
    lenient |= any && open && (!local || in.peek() == '@');
    return any ? words.toString() : null;
  }

  private static String quote(String local) {
    boolean plain = !local.isEmpty();
    for (int i = 0; plain && i < local.length(); i++) {
      plain = ATOM.test(local.charAt(i));
    }
    return plain ? local : '"' + local.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** The octets of atoms, and the dot. */
  private static final class Atom implements IntPredicate {
    @Override
    public boolean test(int c) {
      return switch (c) {
        case '(', ')', '<', '>', '[', ']', ':', ';', '@', '\\', ',', '"', 127 -> false;
        default -> c > ' ';
      };
    }
  }
}
