package org.sievewatch.engine.ext.content;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.BodyReader;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Part;
import org.sievewatch.engine.message.Text;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Focus;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code body} (RFC 5173). */
public final class BodyExtension implements Extension {
  private static final String TRANSFORM = "body transform";
  private static final int STREAM_COST = 2000;

  /** Picks the strings that a test compares. */
  private interface Transform {
    List<Text> texts(ScriptRun run, BodyReader content);
  }

  @Override
  public String capability() {
    return "body";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        Signature.of("body")
            .accepts(Matching.TAGS)
            .tag(Tag.flag(":raw").group(TRANSFORM))
            .tag(Tag.flag(":text").group(TRANSFORM))
            .tag(Tag.list(":content").group(TRANSFORM))
            .list("keys"),
        BodyExtension::body);
  }

  private static Condition body(Call call) {
    Transform transform = transform(call);
    Matching matching = Matching.of(call, call.arg("keys"));
    return run -> {
      try (Reading reading = Reading.open(run)) {
        BodyReader content = reading.content(run);
        List<Text> texts = transform.texts(run, content);
        if (matching.counts()) {
          return !raw(run, content).isEmpty() && matching.count(run, texts.size());
        }
        return matches(run, matching, texts);
      } catch (IOException e) {
        throw Unavailable.reading(e);
      }
    };
  }

  private static boolean matches(ScriptRun run, Matching matching, List<Text> texts)
      throws IOException {

    for (Text text : texts) {
      Octets held = text.held();
      run.spend(held == null ? STREAM_COST : 0);
      if (held == null ? matching.stream(run, text.open()) : matching.whole(run, held)) {
        return true;
      }
    }
    return false;
  }

  private static Transform transform(Call call) {
    if (call.has(":raw")) {
      return BodyExtension::raw;
    }
    if (call.has(":content")) {
      Value<List<String>> types = call.arg(":content").each(type -> type.toLowerAscii().latin1());
      return (run, content) -> ofTypes(run, content, types.get(run));
    }
    return BodyExtension::shown;
  }

  private static List<Text> raw(ScriptRun run, BodyReader content) {
    Focus presented = run.presented();
    return presented == null ? content.raw(run.message()) : content.raw(presented.part());
  }

  private static List<Text> ofTypes(ScriptRun run, BodyReader content, List<String> types) {
    List<Text> texts = new ArrayList<>();
    for (Part part : parts(run, content)) {
      run.spend(20L + types.size());
      if (types.contains("")
          || types.contains(part.type())
          || types.contains(String.join("/", part.type(), part.subtype()))) {
        texts.addAll(content.decoded(part));
      }
    }
    return texts;
  }

  private static List<Text> shown(ScriptRun run, BodyReader content) {
    List<Text> texts = new ArrayList<>();
    for (Part part : parts(run, content)) {
      run.spend(20);
      content.shown(part).ifPresent(texts::add);
    }
    return texts;
  }

  /** A message that is only a header has nothing to compare, not even an empty string (§4). */
  private static List<Part> parts(ScriptRun run, BodyReader content) {
    Focus presented = run.presented();
    Part root = presented == null ? content.root(run.message()) : presented.part();
    return root.hasBody() ? root.walk() : List.of();
  }
}
