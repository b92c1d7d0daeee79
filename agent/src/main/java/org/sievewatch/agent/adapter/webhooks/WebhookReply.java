package org.sievewatch.agent.adapter.webhooks;

import com.google.gson.JsonElement;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import org.sievewatch.agent.ports.Outbox.Result;
import org.sievewatch.agent.ports.Outbox.Status;

/**
 * What a webhook has answered.
 *
 * @param retryAfter the header, or empty
 * @param body its start
 */
record WebhookReply(int code, String retryAfter, String body) {
  private static final Duration LONGEST_PAUSE = Duration.ofHours(1);

  Result result(WebhookAddress address, Instant now) {
    String said = "HTTP " + code;
    if (code / 100 == 2) {
      return new Result(Status.SENT, said);
    }
    said += reason().filter(words -> !address.showsIn(words)).map(words -> " " + words).orElse("");
    return switch (code) {
      case 429, 500, 503 -> new Result(Status.REFUSED_FOR_NOW, said, pause(now));
      // A gateway has passed the request on, and does not know what became of it.
      case 502, 504 -> new Result(Status.IN_DOUBT, said);
      case 401, 403 -> refused(said + "; check the webhook's URL and token");
      default ->
          refused(
              said
                  + (code / 100 == 3
                      ? "; redirects are not followed, so give the webhook its final URL"
                      : "; check the webhook's URL and `kind`"));
    };
  }

  private static Result refused(String text) {
    return new Result(Status.REFUSED_PERMANENTLY, text);
  }

  /** Only a few plain words are quoted, since an error page often repeats the URL. */
  private Optional<String> reason() {
    return field("error")
        .or(() -> field("message"))
        .or(() -> Optional.of(body.strip()))
        .filter(words -> words.matches("[A-Za-z][A-Za-z_ ,.:;'-]{0,119}"));
  }

  /** RFC 9110 §10.2.3 allows seconds or a date. Discord has seconds with a fraction in its body. */
  private Duration pause(Instant now) {
    String asked = retryAfter.isBlank() ? field("retry_after").orElse("") : retryAfter.strip();
    double seconds;
    if (asked.matches("[0-9]+(\\.[0-9]+)?")) {
      seconds = Double.parseDouble(asked);
    } else {
      try {
        Instant end = Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(asked));
        seconds = (double) (end.getEpochSecond() - now.getEpochSecond());
      } catch (DateTimeParseException neither) {
        return Duration.ZERO;
      }
    }
    return Duration.ofSeconds(
        Math.max(0, Math.min((long) Math.ceil(seconds), LONGEST_PAUSE.toSeconds())));
  }

  private Optional<String> field(String name) {
    try {
      JsonElement json = JsonParser.parseString(body);
      return Optional.ofNullable(json.isJsonObject() ? json.getAsJsonObject().get(name) : null)
          .filter(JsonElement::isJsonPrimitive)
          .map(JsonElement::getAsString);
    } catch (JsonParseException notJson) {
      return Optional.empty();
    }
  }
}
