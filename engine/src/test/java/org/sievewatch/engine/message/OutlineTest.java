package org.sievewatch.engine.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.InputStream;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The agent's tests compare outlines with whole messages on a real server. Here maps lie. */
class OutlineTest {
  private static final String FILE = "x".repeat(2000);
  private static final String START =
      "Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\nContent-Type: a/b\r\n\r\n";
  private static final String END = "\r\n--b\r\n\r\ntext\r\n--b--\r\n";
  private static final String MESSAGE = START + FILE + END;

  private static List<MappedPart> map(int file, String boundary) {
    return List.of(
        new MappedPart(false, file, List.of(boundary)), new MappedPart(true, 4, List.of(boundary)));
  }

  private static Outline filled(String message, long size, List<MappedPart> map) {
    Outline outline = Outline.plan(size, map, 16).orElseThrow();
    for (Outline.Range range : outline.aroundGaps()) {
      int to = (int) Math.min(range.to(), message.length());
      outline.add(range, message.substring((int) range.from(), to).getBytes(ISO_8859_1));
    }
    return outline;
  }

  @Test
  void whatLiesAroundAGapIsReadWithoutTheWholeAndNothingElseIs() {
    Outline outline = filled(MESSAGE, MESSAGE.length(), map(2000, "b"));
    assertThat(outline.scan()).isTrue();
    Message message = outline.over(new Withheld());
    try (BodyReader reader = new BodyReader(message, work -> {})) {
      List<Part> parts = reader.root(message).children();
      assertThat(reader.shown(parts.get(1)).map(Mails::read)).contains("text");
      for (Text needsAll :
          List.of(
              reader.decoded(parts.get(0)).get(0), reader.asFile(parts.get(1)), message.text())) {
        assertThatThrownBy(needsAll::count).hasMessage("withheld");
      }
    }
  }

  @Test
  void aMapThatTheOctetsDoNotBearOutIsRefused() {
    assertThat(filled(MESSAGE, MESSAGE.length(), map(1998, "b")).scan()).as("a size").isFalse();
    assertThat(filled(MESSAGE, MESSAGE.length(), map(2000, "c")).scan()).as("a boundary").isFalse();
    assertThat(filled(MESSAGE, MESSAGE.length() - 1, map(2000, "b")).scan()).isFalse();
    assertThat(filled(MESSAGE, MESSAGE.length() + 1, map(2000, "b")).scan()).isFalse();
    assertThat(Outline.plan(MESSAGE.length(), map(3000, "b"), 16)).isEmpty();
    assertThat(Outline.plan(MESSAGE.length(), List.of(), 16)).isEmpty();
  }

  @Test
  void anOutlineThatHasNotPassedItsScanIsNoMessage() {
    Outline outline = Outline.plan(MESSAGE.length(), map(2000, "b"), 16).orElseThrow();
    assertThat(outline.scan()).isFalse();
    assertThatThrownBy(() -> outline.over(new Withheld()))
        .isInstanceOf(IllegalStateException.class);
  }

  private static final class Withheld implements MessageSource {
    @Override
    public byte[] header() {
      return START.getBytes(ISO_8859_1);
    }

    @Override
    public long size() {
      return MESSAGE.length();
    }

    @Override
    public InputStream open() {
      throw new Unavailable("withheld", null);
    }
  }
}
