package org.sievewatch.agent.ports;

/** Posts to the webhooks that an account's configuration names. Safe for many threads. */
public interface Webhooks {
  /**
   * What is posted. The fields of the message are empty where there is none.
   *
   * @param importance 1 (high) to 3 (low)
   */
  record Notice(
      String account, String from, String subject, String messageId, String text, int importance) {}

  /**
   * Posts once, and never repeats a request by itself. No text of the result holds the URL.
   *
   * @param beforePost journals the post. If it throws, nothing is posted and this method throws the
   *     same.
   */
  Outbox.Result post(String webhook, Notice notice, Runnable beforePost);
}
