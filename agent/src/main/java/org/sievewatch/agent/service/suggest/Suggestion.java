package org.sievewatch.agent.service.suggest;

import java.util.List;
import org.sievewatch.agent.service.json.Json;

/**
 * The rules that an account's filed mail suggests.
 *
 * @param script a whole script that holds them
 * @param messages how many were taken into account
 * @param unreadable the folders that the server would not open
 */
public record Suggestion(
    String account,
    String script,
    List<SuggestedRule> rules,
    int messages,
    HeldOutTrial trial,
    List<String> unreadable) {

  /**
   * One rule.
   *
   * @param support the messages that it would take, and that are in its folder
   * @param against those that are elsewhere
   * @param sieve its text, with its name and its evidence as comments
   */
  public record SuggestedRule(
      String name, String mailbox, int support, int against, @Json.Omit String sieve) {}

  /**
   * How rules learned from the older mail alone did on the newest.
   *
   * @param messages the newest messages, but for those that the script files already
   * @param moved those that a rule took
   * @param right those that it put where their owner has
   */
  public record HeldOutTrial(int messages, int moved, int right) {}
}
