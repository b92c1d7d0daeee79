package org.sievewatch.engine.ext.content;

import java.util.List;
import java.util.function.UnaryOperator;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Fields;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Field;

/** {@code index} (RFC 5260 §6). */
public final class IndexExtension implements Extension {
  @Override
  public String capability() {
    return "index";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(index(), "header", "address", "date");
    registry.tag(last(), "header", "address", "date");
  }

  static Tag index() {
    return Tag.number(":index").gives(Fields.PICK, IndexExtension::pick);
  }

  static Tag last() {
    return Tag.flag(":last").needs(":index");
  }

  private static UnaryOperator<List<Field>> pick(Call call) {
    long index = call.arg(":index").number();
    if (index < 1) {
      throw call.arg(":index").error("fields are counted from 1", "write :index 1 for the first");
    }
    boolean last = call.has(":last");
    return fields ->
        index > fields.size()
            ? List.of()
            : List.of(fields.get((int) (last ? fields.size() - index : index - 1)));
  }
}
