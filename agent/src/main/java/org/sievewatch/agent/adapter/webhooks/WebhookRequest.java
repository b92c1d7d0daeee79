package org.sievewatch.agent.adapter.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.sievewatch.agent.model.SafeText;
import org.sievewatch.agent.ports.Webhooks.Notice;
import org.sievewatch.config.Webhook;

/**
 * A notice in one service's format. A sender's text stays text: it mentions and formats nothing.
 */
record WebhookRequest(Map<String, String> headers, String body) {
  /** From 4096 bytes on, ntfy makes an attachment of the text. */
  private static final int NTFY_BYTES = 4000;

  private static final int SLACK_CHARACTERS = 4000;
  private static final int DISCORD_CHARACTERS = 2000;
  private static final int JSON_TEXT_CHARACTERS = 16_000;
  private static final int JSON_FIELD_CHARACTERS = 2000;
  private static final int DISCORD_SUPPRESS_EMBEDS = 4;
  private static final String CUT = "\u2026";

  /** A link, which a backslash would break, or else one character of Discord's Markdown. */
  private static final Pattern DISCORD_MARKUP =
      Pattern.compile("(https?://[^\\s\\[\\\\<]+)|[\\\\*_~`|\\[]|(?m:(?<=^ {0,8})[#>-])");

  static WebhookRequest of(Webhook.Kind kind, Notice notice) {
    return switch (kind) {
      case NTFY -> ntfy(notice);
      case SLACK -> slack(notice);
      case DISCORD -> discord(notice);
      case JSON -> plain(notice);
    };
  }

  private static WebhookRequest ntfy(Notice notice) {
    // Its priorities run from 1 to 5, and 3 is the usual one.
    String priority = Integer.toString(5 - notice.importance());
    return new WebhookRequest(
        Map.of("Content-Type", "text/plain; charset=utf-8", "Priority", priority),
        fit(chatText(notice), text -> text, text -> text.getBytes(UTF_8).length, NTFY_BYTES));
  }

  private static WebhookRequest slack(Notice notice) {
    UnaryOperator<String> escape =
        text -> text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    JsonObject json = new JsonObject();
    json.addProperty("text", fit(chatText(notice), escape, String::length, SLACK_CHARACTERS));
    json.addProperty("mrkdwn", false);
    // A preview would fetch a link that the sender chose.
    json.addProperty("unfurl_links", false);
    json.addProperty("unfurl_media", false);
    return json(json);
  }

  private static WebhookRequest discord(Notice notice) {
    UnaryOperator<String> escape =
        text ->
            DISCORD_MARKUP
                .matcher(text)
                .replaceAll(found -> found.group(1) != null ? "$0" : "\\\\$0");
    JsonObject nobody = new JsonObject();
    nobody.add("parse", new JsonArray());
    JsonObject json = new JsonObject();
    json.addProperty("content", fit(chatText(notice), escape, String::length, DISCORD_CHARACTERS));
    json.add("allowed_mentions", nobody);
    json.addProperty("flags", DISCORD_SUPPRESS_EMBEDS);
    return json(json);
  }

  private static WebhookRequest plain(Notice notice) {
    JsonObject json = new JsonObject();
    json.addProperty("account", notice.account());
    json.addProperty("from", cut(notice.from(), JSON_FIELD_CHARACTERS));
    json.addProperty("subject", cut(notice.subject(), JSON_FIELD_CHARACTERS));
    json.addProperty("message_id", cut(notice.messageId(), JSON_FIELD_CHARACTERS));
    json.addProperty("text", cut(notice.text(), JSON_TEXT_CHARACTERS));
    json.addProperty("importance", notice.importance());
    return json(json);
  }

  private static WebhookRequest json(JsonObject json) {
    return new WebhookRequest(Map.of("Content-Type", "application/json"), json.toString());
  }

  /** Slack and Discord refuse an empty text. */
  private static String chatText(Notice notice) {
    return notice.text().isBlank()
        ? "(no text)"
        : SafeText.lines(notice.text().replace("\r\n", "\n"));
  }

  private static String cut(String text, int most) {
    return fit(text, same -> same, String::length, most);
  }

  /** The escaped text, or its longest start that fits. No escape and no character is cut in two. */
  private static String fit(
      String text, UnaryOperator<String> escape, ToIntFunction<String> measure, int most) {
    if (text.length() <= most && measure.applyAsInt(escape.apply(text)) <= most) {
      return escape.apply(text);
    }
    int fits = 0;
    int tooLong = Math.min(text.length(), most);
    while (tooLong - fits > 1) {
      int middle = (fits + tooLong) / 2;
      if (measure.applyAsInt(escape.apply(start(text, middle)) + CUT) <= most) {
        fits = middle;
      } else {
        tooLong = middle;
      }
    }
    return escape.apply(start(text, fits)) + CUT;
  }

  private static String start(String text, int length) {
    return text.substring(
        0, length > 0 && Character.isHighSurrogate(text.charAt(length - 1)) ? length - 1 : length);
  }
}
