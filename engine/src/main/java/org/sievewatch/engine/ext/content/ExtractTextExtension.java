package org.sievewatch.engine.ext.content;

import java.io.IOException;
import java.util.Optional;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Assignment;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.message.Part;
import org.sievewatch.engine.message.Text;
import org.sievewatch.engine.message.Unavailable;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.Statement;

/** {@code extracttext} (RFC 5703 §7). */
public final class ExtractTextExtension implements Extension {
  @Override
  public String capability() {
    return "extracttext";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("extracttext")
            .accepts(Assignment.MODIFIERS)
            .tag(Tag.number(":first"))
            .string("name"),
        ExtractTextExtension::extract);
  }

  private static Statement extract(Call call) {
    call.needs("variables", "extracttext");
    if (call.enclosing(ForEveryPartExtension.LOOP).isEmpty()) {
      throw new Fault(
          "extracttext is outside any foreverypart loop", "put foreverypart { ... } around it");
    }
    Assignment assignment = new Assignment(call, call.arg("name"));
    int characters =
        (int)
            Math.min(
                call.optional(":first").map(Arg::number).orElse(Long.MAX_VALUE),
                Limits.VARIABLE_SIZE);
    return run -> {
      try (Reading reading = Reading.open(run)) {
        Part part = reading.part(run);
        Optional<Text> text =
            part.isDecodable() ? reading.content(run).shown(part) : Optional.empty();
        Octets start = text.isEmpty() ? Octets.EMPTY : start(text.get(), characters);
        run.spend(4L * start.length());
        assignment.set(run, start);
      } catch (IOException e) {
        throw Unavailable.reading(e);
      }
    };
  }

  private static Octets start(Text text, int characters) throws IOException {
    // No character takes more than four octets.
    byte[] utf8 = text.open().readNBytes(4 * characters);
    int end = 0;
    for (int seen = 0; end < utf8.length; end++) {
      if ((utf8[end] & 0xc0) != 0x80 && seen++ == characters) {
        break;
      }
    }
    return Octets.of(utf8, 0, end);
  }
}
