package org.sievewatch.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.sievewatch.engine.api.SieveAction;
import org.sievewatch.engine.api.SieveContext;
import org.sievewatch.engine.api.SieveScript;

class MyRulesTest {
  @Test
  void aBlockedSenderIsDiscarded() throws Exception {
    var script = SieveScript.compile(Path.of("src/test/resources/filter.sieve"));
    var context = SieveContext.empty().withList("blocked", List.of("pest@example.com"));
    var result = script.run("From: pest@example.com\n\nAn offer".getBytes(UTF_8), context);
    assertEquals(List.of(new SieveAction.Discard()), result.actions(), result.lines().toString());
  }
}
