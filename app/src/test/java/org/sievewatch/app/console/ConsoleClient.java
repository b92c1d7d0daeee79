package org.sievewatch.app.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.net.CookieManager;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Asks the console as its own pages do, without a browser. */
final class ConsoleClient {
  private final HttpClient client =
      HttpClient.newBuilder()
          .version(HttpClient.Version.HTTP_1_1)
          .cookieHandler(new CookieManager())
          .build();
  private final URI link;

  ConsoleClient(URI link) throws Exception {
    this.link = link;
    get(link.toString());
  }

  /** The first group of a pattern that the page must have. */
  static String find(String page, String pattern) {
    Matcher found = Pattern.compile(pattern).matcher(page);
    assertThat(found.find()).as("%s in %s", pattern, page).isTrue();
    return found.group(1).replace("&amp;", "&");
  }

  String get(String path) throws Exception {
    return send(HttpRequest.newBuilder(link.resolve(path)));
  }

  /** Follows a link as htmx does. */
  String part(String path) throws Exception {
    return send(HttpRequest.newBuilder(link.resolve(path)).header("HX-Request", "true"));
  }

  /** Posts names and values in turn, and waits for the job that this may start. */
  String post(String path, String... fields) throws Exception {
    StringBuilder form = new StringBuilder();
    for (int i = 0; i < fields.length; i += 2) {
      form.append(fields[i])
          .append('=')
          .append(URLEncoder.encode(fields[i + 1], UTF_8))
          .append('&');
    }
    String page =
        send(
            HttpRequest.newBuilder(link.resolve(path))
                .headers(
                    "Content-Type",
                    "application/x-www-form-urlencoded",
                    "HX-Request",
                    "true",
                    "Origin",
                    "http://" + link.getAuthority())
                .POST(HttpRequest.BodyPublishers.ofString(form.toString())));
    return page.contains("stop-job")
        ? poll(find(page, "\"(/job\\?[^\"]+)"), next -> !next.contains("stop-job"))
        : page;
  }

  String poll(String path, Predicate<String> awaited) {
    return await().atMost(Duration.ofSeconds(90)).until(() -> part(path), awaited);
  }

  private String send(HttpRequest.Builder request) throws Exception {
    HttpResponse<String> reply = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
    String next = reply.headers().firstValue("HX-Redirect").orElse(null);
    return next == null ? reply.body() : get(next);
  }
}
