package org.sievewatch.engine.compile;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/**
 * The header fields that a test looks at. By default these are all fields with the given names in
 * the message's own header; tags change that at three hooks, which are applied in this order.
 */
public final class Fields {
  /** Given by a tag that names other headers to look in. */
  public static final TagHook<Value<List<Header>>> HEADERS = new TagHook<>();

  /** Given by a tag that picks among one header's fields, which come in the order of the names. */
  public static final TagHook<UnaryOperator<List<Field>>> PICK = new TagHook<>();

  /** Given by a tag that makes {@code header} compare other than a field's decoded text. */
  public static final TagHook<BiFunction<ScriptRun, Field, List<Octets>>> READING = new TagHook<>();

  private static final int COST = 20;

  private final Value<List<String>> names;
  private final Value<List<Header>> headers;
  private final UnaryOperator<List<Field>> pick;

  /** Also declares that these fields are read. */
  public Fields(Call call, Arg written) {
    for (Arg item : written.items()) {
      Octets name = item.text().constant();
      if (name != null && !Field.isName(name.latin1())) {
        item.warn(
            Fault.quote(name) + " cannot name a header field, so nothing is ever found",
            "write the name without a colon or spaces");
      }
    }
    names = written.strings();
    headers = call.given(HEADERS, run -> List.of(run.header()));
    pick = call.given(PICK, UnaryOperator.identity());
    call.readsHeaders(names);
  }

  /** Whether each name has a field in one of the headers. */
  public boolean exist(ScriptRun run) {
    List<String> wanted = names.get(run);
    List<Header> searched = headers.get(run);
    for (String name : wanted) {
      if (!has(run, searched, name)) {
        return false;
      }
    }
    return true;
  }

  private static boolean has(ScriptRun run, List<Header> searched, String name) {
    for (Header header : searched) {
      run.spend((long) COST + header.fields().size());
      if (header.has(name)) {
        return true;
      }
    }
    return false;
  }

  public List<Field> get(ScriptRun run) {
    List<String> wanted = names.get(run);
    List<Header> searched = headers.get(run);
    if (searched.size() == 1) {
      return in(run, searched.get(0), wanted);
    }
    List<Field> fields = new ArrayList<>();
    for (Header header : searched) {
      fields.addAll(in(run, header, wanted));
    }
    return fields;
  }

  private List<Field> in(ScriptRun run, Header header, List<String> wanted) {
    run.spend((long) wanted.size() * (COST + header.fields().size()));
    if (wanted.size() == 1) {
      return pick.apply(header.fields(wanted.get(0)));
    }
    List<Field> fields = new ArrayList<>();
    for (String name : wanted) {
      List<Field> named = header.fields(name);
      run.spend((long) COST * COST * named.size());
      fields.addAll(named);
    }
    return pick.apply(fields);
  }
}
