package org.sievewatch.engine.ext.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.List;
import java.util.Optional;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.MatchType;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.match.Collation;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Surroundings.AddressList;
import org.sievewatch.engine.runtime.Value;

/** {@code extlists} (RFC 6134). */
public final class ListsExtension implements Extension {
  private static final String URN = "urn:ietf:params:sieve";
  private static final String ADDRESS_BOOK = ":addrbook:";
  private static final String DEFAULT = "default";

  @Override
  public String capability() {
    return "extlists";
  }

  @Override
  public void register(Registry registry) {
    registry.tag(
        Matching.type(Tag.flag(":list"), ListsExtension::keys),
        "address",
        "envelope",
        "header",
        "string",
        "date",
        "currentdate");
    registry.tag(
        Tag.flag(":list").gives(Filing.RECIPIENTS, call -> list -> recipients(call, list)),
        "redirect");
    registry.test(Signature.of("valid_ext_list").list("names"), ListsExtension::valid);
  }

  private static Value<MatchType.Keys> keys(Call call, Collation collation, Arg keys) {
    if (call.has(":comparator")) {
      throw call.arg(":comparator")
          .error(":list takes no comparator", "remove it; a list ignores case");
    }
    declare(call, keys, Reference.Kind.LIST);
    return keys.each(ListsExtension::requiredName)
        .map(names -> (run, value) -> holds(run, names, value));
  }

  private static boolean holds(ScriptRun run, List<String> names, Octets value) {
    for (String name : names) {
      Optional<String> member = list(run, name).flatMap(list -> find(list, value));
      if (member.isPresent()) {
        run.variables().setMatches(List.of(Octets.of(member.get())));
        return true;
      }
    }
    return false;
  }

  /** Scripts commonly say {@code header :list "from"}, where the address follows a name. */
  private static Optional<String> find(AddressList list, Octets value) {
    Optional<String> member = list.find(value.trim().toString());
    int open = value.lastIndexOf('<');
    int close = value.lastIndexOf('>');
    return member.isPresent() || open < 0 || close < open
        ? member
        : list.find(value.slice(open + 1, close).toString());
  }

  private static Value<List<String>> recipients(Call call, Arg list) {
    declare(call, list, Reference.Kind.LIST);
    Value<String> name = list.as(ListsExtension::requiredName);
    return run ->
        list(run, name.get(run)).stream()
            .flatMap(found -> found.members().stream())
            // One too many is enough for redirect to refuse them.
            .limit(Limits.REDIRECTS + 1)
            .map(member -> Filing.recipient(Octets.of(member)))
            .toList();
  }

  private static void declare(Call call, Arg names, Reference.Kind kind) {
    for (Arg item : names.items()) {
      Optional.ofNullable(item.text().constant())
          .flatMap(ListsExtension::name)
          .filter(name -> !name.equals(DEFAULT))
          .ifPresent(name -> call.refersTo(kind, name));
    }
  }

  private static Condition valid(Call call) {
    declare(call, call.arg("names"), Reference.Kind.OPTIONAL_LIST);
    Value<List<Optional<String>>> names = call.arg("names").each(ListsExtension::name);
    return run ->
        names.get(run).stream()
            .allMatch(
                name ->
                    name.filter(n -> n.equals(DEFAULT) || run.surroundings().list(n).isPresent())
                        .isPresent());
  }

  /** Only the default list may be missing, and then holds nobody (§2.5). */
  private static Optional<AddressList> list(ScriptRun run, String name) {
    Optional<AddressList> list = run.surroundings().list(name);
    if (list.isEmpty() && !name.equals(DEFAULT)) {
      throw new Fault("there is no list " + Fault.quote(name), run.surroundings().howToAddList());
    }
    if (list.isEmpty()) {
      run.log("no list \"default\" is configured, so :addrbook:default holds nobody");
    }
    return list;
  }

  private static String requiredName(Octets uri) {
    return name(uri)
        .orElseThrow(
            () ->
                new Fault(Fault.quote(uri) + " does not name a list", "write \":addrbook:NAME\""));
  }

  /** An address book goes by its own name, and any other list by its whole URI (§2.5). */
  private static Optional<String> name(Octets written) {
    String uri = written.toString();
    String rest =
        uri.regionMatches(true, 0, URN, 0, URN.length()) ? uri.substring(URN.length()) : uri;
    if (!rest.regionMatches(true, 0, ADDRESS_BOOK, 0, ADDRESS_BOOK.length())) {
      return Optional.of(uri).filter(other -> other.matches("([A-Za-z][A-Za-z0-9+.-]*)?:\\S+"));
    }
    try {
      String name =
          URLDecoder.decode(rest.substring(ADDRESS_BOOK.length()).replace("+", "%2B"), UTF_8);
      return name.isEmpty()
          ? Optional.empty()
          : Optional.of(name.equalsIgnoreCase(DEFAULT) ? DEFAULT : name);
    } catch (IllegalArgumentException badEscape) {
      return Optional.empty();
    }
  }
}
