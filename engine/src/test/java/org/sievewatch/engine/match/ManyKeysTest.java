package org.sievewatch.engine.match;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sievewatch.engine.api.SieveScript;
import org.sievewatch.engine.testing.CountingLoader;

/** A long list of keys costs about what a short one does, in branches and calls. */
class ManyKeysTest {
  private static final CountingLoader ENGINE = new CountingLoader();
  private static final byte[] MESSAGE =
      ("From: coyote@desert.example.com\nSubject: Sorry about the whole anvil thing\n\n"
              + "I have some great birdseed over here at my place.\n".repeat(20))
          .getBytes(UTF_8);

  @ParameterizedTest
  @ValueSource(
      strings = {
        "address :is \"from\" %s",
        "address :domain :is \"from\" %s",
        "header :contains \"subject\" %s",
        "body :contains %s"
      })
  void fiveThousandKeysCostAboutWhatFiftyDo(String test) throws Exception {
    long few = cost(test, 50);
    assertThat(few).isGreaterThan(100);
    assertThat(cost(test, 5000)).isLessThan(few + few / 2);
  }

  @Test
  void theCountDoesGrowWithTheValues() throws Exception {
    String test = "string :is %s \"key\"";
    assertThat(cost(test, 5000)).isGreaterThan(20 * cost(test, 50));
  }

  private static long cost(String test, int count) throws Exception {
    Random random = new Random(1);
    String keys =
        Stream.generate(() -> '"' + Long.toString(random.nextLong(1L << 50), 36) + "@example.com\"")
            .limit(count)
            .collect(Collectors.joining(","));
    Class<?> type = ENGINE.loadClass(SieveScript.class.getName());
    Object script =
        type.getMethod("compile", String.class)
            .invoke(
                null,
                "require [\"body\", \"variables\"]; if "
                    + test.replace("%s", "[" + keys + "]")
                    + " { discard; }");
    long before = 0;
    // The first run initialises classes.
    for (int run = 0; run < 2; run++) {
      before = CountingLoader.steps();
      type.getMethod("run", byte[].class).invoke(script, MESSAGE);
    }
    return CountingLoader.steps() - before;
  }
}
