package org.sievewatch.engine.action;

/**
 * A line that decided: a test that held on the way to an action, or the action itself.
 *
 * @param source the line as it read then, trimmed and cut to a bounded length
 * @param matched the value that made the test hold, cut likewise; else empty
 * @param key which of the test's several keys that value matched, cut likewise; else empty
 */
public record Reason(String file, int line, String source, String matched, String key) {
  public Reason(String file, int line, String source, String matched) {
    this(file, line, source, matched, "");
  }
}
