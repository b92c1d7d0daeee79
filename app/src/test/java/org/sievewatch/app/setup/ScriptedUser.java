package org.sievewatch.app.setup;

import java.net.URI;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.sievewatch.agent.testing.OAuthServer;

/** A user at a terminal, with answers ready; without any, there is no terminal. */
final class ScriptedUser implements Prompts {
  final List<String> heard = new ArrayList<>();
  private final Deque<String> answers;
  private final boolean atTerminal;

  ScriptedUser(String... answers) {
    this.answers = new ArrayDeque<>(List.of(answers));
    this.atTerminal = answers.length > 0;
  }

  @Override
  public boolean canAsk() {
    return atTerminal;
  }

  @Override
  public void say(String text) {
    heard.add(text);
  }

  @Override
  public String ask(String question) {
    heard.add(question);
    // Whatever init offers beyond what a test is about is declined.
    return answers.isEmpty() && question.startsWith("Add ") ? "n" : answers.remove();
  }

  @Override
  public String askSecret(String question) {
    return ask("(hidden) " + question);
  }

  @Override
  public void open(URI page, boolean here) {
    OAuthServer.visit(OAuthServer.consent(page));
  }

  @Override
  public void enter(URI page, String code) {
    heard.add(code);
  }
}
