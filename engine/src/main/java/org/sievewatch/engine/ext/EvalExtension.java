package org.sievewatch.engine.ext;

import org.sievewatch.engine.compile.Assignment;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;

/** Proton's {@code set :eval}: whole numbers with {@code + - * /} and parentheses. */
final class EvalExtension implements Extension {
  /** It comes before every modifier of RFC 5229, which then work on the result. */
  private static final int PRECEDENCE = 50;

  @Override
  public String capability() {
    return "vnd.proton.eval";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(Assignment.modifier(":eval", PRECEDENCE, EvalExtension::evaluate), "set");
  }

  private static Octets evaluate(Octets written) {
    Arithmetic arithmetic = new Arithmetic(written.toString());
    try {
      return Octets.of(Long.toString(arithmetic.whole()));
    } catch (ArithmeticException | NumberFormatException overflow) {
      throw arithmetic.fault("a number has more than 18 digits");
    }
  }

  private static final class Arithmetic {
    private final String text;
    private int at;

    Arithmetic(String text) {
      this.text = text;
    }

    long whole() {
      long value = sum(0);
      if (at < text.length()) {
        throw fault("an operator is missing");
      }
      return value;
    }

    private long sum(int depth) {
      long value = product(depth);
      while (true) {
        if (takes('+')) {
          value = Math.addExact(value, product(depth));
        } else if (takes('-')) {
          value = Math.subtractExact(value, product(depth));
        } else {
          return value;
        }
      }
    }

    private long product(int depth) {
      long value = factor(depth);
      while (true) {
        if (takes('*')) {
          value = Math.multiplyExact(value, factor(depth));
        } else if (takes('/')) {
          long divisor = factor(depth);
          if (divisor == 0) {
            throw fault("it divides by zero");
          }
          value = divisor == -1 ? Math.negateExact(value) : value / divisor;
        } else {
          return value;
        }
      }
    }

    private long factor(int depth) {
      if (depth > Limits.NESTING) {
        throw fault("it is nested more than " + Limits.NESTING + " deep");
      }
      if (takes('-')) {
        return Math.negateExact(factor(depth + 1));
      }
      if (takes('(')) {
        long value = sum(depth + 1);
        if (!takes(')')) {
          throw fault("a ) is missing");
        }
        return value;
      }
      int start = at;
      while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
        at++;
      }
      if (at == start) {
        throw fault("a number is missing");
      }
      return Long.parseLong(text, start, at, 10);
    }

    /** Skips white space, and then this character if it comes next. */
    private boolean takes(char wanted) {
      while (at < text.length() && Character.isWhitespace(text.charAt(at))) {
        at++;
      }
      boolean found = at < text.length() && text.charAt(at) == wanted;
      at += found ? 1 : 0;
      return found;
    }

    Fault fault(String why) {
      return new Fault(
          Fault.quote(text) + " cannot be computed: " + why,
          ":eval takes whole numbers, + - * / and parentheses");
    }
  }
}
