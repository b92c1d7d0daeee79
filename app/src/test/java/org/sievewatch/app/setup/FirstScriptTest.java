package org.sievewatch.app.setup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.compile.Compilation;
import org.sievewatch.engine.ext.Language;
import org.sievewatch.engine.message.Message;
import org.sievewatch.engine.runtime.Program;

class FirstScriptTest {
  private final FirstScript script = new FirstScript();

  private static Message message(String header) {
    return Message.of((header + "\r\n\r\n").getBytes(UTF_8));
  }

  private void count(int times, String header) {
    IntStream.range(0, times).forEach(n -> script.count(message(header), "me@example.org"));
  }

  private Program compiled(String text) {
    Compilation compiled = Language.compile("first", text.getBytes(UTF_8), null, null);
    assertThat(compiled.diagnostics()).isEmpty();
    return compiled.program();
  }

  private String switchedOn() {
    return script.text().replaceAll("(?m)^# (if |  |})", "$1");
  }

  @Test
  void proposesTheBusiestListsAndSendersAsComments() {
    count(3, "From: a@example.com\r\nList-Id: =?utf-8?q?Gr=C3=BC=C3=9Fe?= <Dev.lists.example.com>");
    count(5, "From: a@example.com\r\nList-Id: dev.example.net");
    count(4, "From: \"Shop, The\" <News@mail.shop.example>");
    count(2, "From: rare@example.com");
    count(9, "From: me@example.org");

    assertThat(compiled(script.text()).rules()).isEmpty();
    assertThat(compiled(switchedOn()).rules()).hasSize(3);
    assertThat(script.text())
        .containsSubsequence(
            "5 of your last 23",
            "\"List-Id\" \"dev.example.net\"",
            "\"Lists/dev\"",
            "\"List-Id\" \"<dev.lists.example.com>\"",
            "\"Lists/dev-lists-example-com\"",
            "address :is \"From\" \"news@mail.shop.example\"",
            "\"Senders/mail-shop\"");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "List-Id: <a\" { discard; } #.example.com>",
        "List-Id: =?utf-8?q?x=0Adiscard;?=",
        "List-Id: <../Trash>",
        "List-Id:",
        "From: \"a\\\" {discard;} #\"@example.com",
        "From: nobody",
        "Subject: no sender"
      })
  void aSendersTextNeverBecomesScript(String header) {
    count(5, header);

    assertThat(script.proposals()).isZero();
    assertThat(compiled(switchedOn()).rules()).as("the example").hasSize(1);
  }
}
