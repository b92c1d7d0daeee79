package org.sievewatch.agent.adapter.webhooks;

import java.io.IOException;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import javax.net.ssl.SSLException;
import org.sievewatch.agent.model.Failure;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.ports.Outbox.Result;
import org.sievewatch.agent.ports.Outbox.Status;
import org.sievewatch.agent.ports.Webhooks;
import org.sievewatch.config.Account;
import org.sievewatch.config.Durations;
import org.sievewatch.config.Webhook;

/**
 * Posts to an account's webhooks. The URL and the token are read for each post. Java's exceptions
 * quote the URL, so none of them is passed on or logged.
 */
public final class HttpWebhooks implements Webhooks {
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

  private final String account;
  private final Map<String, Webhook> webhooks;
  private final Duration limit;
  private final Map<String, String> env;
  private final Clock clock;

  public HttpWebhooks(Account account, Map<String, String> env, Clock clock) {
    this(
        account.name(),
        account.outlets().webhooks(),
        account.timeout().compareTo(LONGEST_WAIT) < 0 ? account.timeout() : LONGEST_WAIT,
        env,
        clock);
  }

  private HttpWebhooks(
      String account,
      Map<String, Webhook> webhooks,
      Duration limit,
      Map<String, String> env,
      Clock clock) {
    this.account = account;
    this.webhooks = webhooks;
    this.limit = limit;
    this.env = env;
    this.clock = clock;
  }

  /** For one webhook, whose account need not be among those that this process runs. */
  public static HttpWebhooks of(
      String account, Webhook webhook, Map<String, String> env, Clock clock) {
    return new HttpWebhooks(account, Map.of(webhook.name(), webhook), LONGEST_WAIT, env, clock);
  }

  /**
   * Reads a webhook's secrets, and posts nothing.
   *
   * @throws Failure if they are missing or not valid
   */
  public static void check(Webhook webhook, Map<String, String> env) {
    WebhookAddress.of(webhook, env);
  }

  @Override
  public Result post(String name, Notice notice, Runnable beforePost) {
    Webhook webhook = webhooks.get(name);
    if (webhook == null) {
      return new Result(
          Status.REFUSED_PERMANENTLY,
          "the configuration names no such webhook; add [accounts."
              + account
              + ".webhooks."
              + SafeText.line(name)
              + "]");
    }
    WebhookAddress address;
    try {
      address = WebhookAddress.of(webhook, env);
    } catch (Failure unusable) {
      // The notice can still go once the user has fixed this.
      return new Result(Status.REFUSED_FOR_NOW, unusable.problem().text().replaceFirst("\\.$", ""));
    }
    WebhookRequest request = WebhookRequest.of(webhook.kind(), notice);
    try (HttpPost post =
        new HttpPost(address.target(webhook.kind()), address.authorization(), request, limit)) {
      post.connect();
      beforePost.run();
      return send(post, address);
    } catch (IOException unconnected) {
      return new Result(Status.REFUSED_FOR_NOW, whyNotConnected(unconnected));
    }
  }

  private Result send(HttpPost post, WebhookAddress address) {
    try {
      return post.send().result(address, clock.instant());
    } catch (SocketTimeoutException silence) {
      return new Result(Status.IN_DOUBT, "no answer came within " + Durations.format(limit));
    } catch (IOException lost) {
      return new Result(Status.IN_DOUBT, "the connection ended without an answer");
    }
  }

  private static String whyNotConnected(IOException failed) {
    if (failed instanceof UnknownHostException) {
      return "cannot find its host; check the URL, and that the network is up";
    }
    if (failed.getCause() instanceof CertificateException) {
      return "its certificate is not trusted, has expired, or is for another host; check the URL, or add its authority to Java's trust store";
    }
    if (failed instanceof SSLException) {
      return "cannot start TLS; check that the URL's port takes https";
    }
    return "cannot connect"
        + (failed instanceof SocketTimeoutException ? " in time" : "")
        + "; check the URL, and that the service and the network are up";
  }
}
