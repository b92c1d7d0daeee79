package org.sievewatch.agent.service.rules;

import java.util.Optional;

/**
 * One command at the top of a script, with the branches that continue it.
 *
 * @param name empty if no {@code # rule:[name]} stands above it
 * @param caption otherwise, the first line of the comment above it
 * @param firstLine the line of the command, below its comments
 * @param code the command, as it would be if it were switched on
 * @param switchable whether it is a single {@code if}
 */
public record NamedRule(
    int index,
    String name,
    String caption,
    int firstLine,
    int lastLine,
    String code,
    boolean switchable,
    boolean on,
    Optional<RuleForm> form,
    Optional<HolidayReply> holiday) {
  public String title() {
    return !name.isEmpty() ? name : !caption.isEmpty() ? caption : "Line " + firstLine;
  }

  /** Whether it has a test, unlike a command such as {@code include}, which always runs. */
  public boolean hasTest() {
    return code.matches("(?is)if\\b.*");
  }

  /** Whether it makes sense for mail that is already there, to which nothing is sent. */
  public boolean canBeApplied() {
    return switchable && on && holiday.isEmpty();
  }
}
