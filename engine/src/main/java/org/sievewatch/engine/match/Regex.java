package org.sievewatch.engine.match;

import java.util.function.LongConsumer;
import org.sievewatch.engine.message.Octets;

/**
 * A {@code :regex} key. This package has automata of its own, since no library does the job. The
 * JDK's expressions backtrack. RE2/J's take linear time, but they cannot read a stream, which a
 * large body is, and they split groups as Perl does, where Sieve asks for POSIX's rule.
 */
public final class Regex implements Wildcards {
  private final Nfa nfa;
  private final Dfa dfa;
  private final int groups;

  /** Throws {@link BadPattern}. */
  public Regex(Octets pattern, boolean ignoreCase) {
    RegexParser parser = new RegexParser(pattern, ignoreCase);
    nfa = new Nfa(parser.parse());
    dfa = new Dfa(nfa);
    groups = parser.groups();
  }

  @Override
  public boolean matches(Octets value, LongConsumer work) {
    Scan scan = dfa.scan(work);
    scan.feed(value);
    return scan.found();
  }

  @Override
  public int[] spans(Octets value, LongConsumer work) {
    return new Submatches(nfa, groups, value, work).find();
  }

  @Override
  public Scan scan(LongConsumer work) {
    return dfa.scan(work);
  }

  @Override
  public int weight() {
    return 2000 + 150 * nfa.size();
  }
}
