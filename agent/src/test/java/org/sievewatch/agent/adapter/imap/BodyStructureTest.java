package org.sievewatch.agent.adapter.imap;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.sievewatch.engine.message.MappedPart;

class BodyStructureTest {
  private static final String TEXT = "(\"TEXT\" \"PLAIN\" (\"A\" \")\") NIL NIL \"7BIT\" 12 1 NIL)";
  private static final String MIXED =
      "("
          + TEXT
          + " (\"message\" \"rfc822\" NIL NIL NIL \"7bit\" 900 (NIL {3}\r\n(() ((NIL NIL \"a\" \"b\")))"
          + " ((\"image\" \"png\" NIL NIL NIL \"base64\" 700) \"related\" (\"boundary\" \"in\")) 9)"
          + " \"MIXED\" (\"X\" \"boundary\" \"BOUNDARY\" \"out\") NIL NIL)";

  private static FetchItems read(String structure) {
    byte[] reply = ("(BODYSTRUCTURE " + structure + " UID 5)").getBytes(ISO_8859_1);
    return FetchItems.read(new ReplyTokens(reply, 0, reply.length));
  }

  @Test
  void itListsTheInnermostPartsWithTheBoundariesAroundThem() {
    assertThat(read(MIXED).map)
        .containsExactly(
            new MappedPart(true, 12, List.of("out")),
            new MappedPart(false, 700, List.of("out", "in")));
  }

  @Test
  void anOddOneIsEmptyAndCostsTheReplyNothing() {
    for (String odd :
        List.of(
            "NIL",
            "()",
            TEXT.replace("12", "-1"),
            "(" + TEXT + " \"MIXED\")",
            "(" + TEXT.repeat(501) + " \"MIXED\" (\"BOUNDARY\" \"b\"))",
            "(".repeat(100_000))) {
      assertThat(read(odd).map).isEmpty();
      assertThat(read(odd).uid).isEqualTo(5);
    }
  }
}
