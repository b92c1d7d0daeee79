package org.sievewatch.app.setup;

import java.net.URI;
import org.sievewatch.agent.model.Failure;

/** The user, as setting up talks with them. */
public interface Prompts {
  /** Whether there is a terminal. Without one, nothing is asked. */
  boolean canAsk();

  void say(String text);

  /** One line, stripped; empty if the input has ended. */
  String ask(String question);

  /** One line that is not shown as it is typed. */
  String askSecret(String question);

  /** Shows a page to open, and with {@code here} tries this machine's browser. */
  void open(URI page, boolean here);

  /** Shows a page to open, and the code to type there. */
  void enter(URI page, String code);

  /**
   * Asks for something that is needed; with no answer, throws a {@link Failure} that says {@code
   * otherwise}.
   */
  default String require(String question, String otherwise) {
    String answer = canAsk() ? ask(question) : "";
    if (answer.isEmpty()) {
      throw Failure.misconfigured(otherwise);
    }
    return answer;
  }

  /** True only for a yes that was typed. */
  default boolean agrees(String question) {
    return canAsk() && ask(question + " [y/N]").matches("(?i)y(es)?");
  }
}
