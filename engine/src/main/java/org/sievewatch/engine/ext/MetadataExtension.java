package org.sievewatch.engine.ext;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** {@code mboxmetadata} and {@code servermetadata} (RFC 5490 §3.3, §4). */
record MetadataExtension(boolean ofServer) implements Extension {
  @Override
  public String capability() {
    return ofServer ? "servermetadata" : "mboxmetadata";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        signature("metadata").accepts(Matching.TAGS).string("annotation").list("keys"),
        this::compare);
    registry.test(signature("metadataexists").list("annotations"), this::exists);
  }

  private Signature signature(String name) {
    return ofServer ? Signature.of("server" + name) : Signature.of(name).string("mailbox");
  }

  private Condition compare(Call call) {
    BiFunction<ScriptRun, String, Optional<String>> lookUp = lookUp(call);
    Value<String> entry = entries(call.arg("annotation")).map(one -> one.get(0));
    Matching matching = Matching.of(call, call.arg("keys"));
    return run ->
        matching.any(run, lookUp.apply(run, entry.get(run)).map(Octets::of).stream().toList());
  }

  private Condition exists(Call call) {
    BiFunction<ScriptRun, String, Optional<String>> lookUp = lookUp(call);
    return MailboxExtension.all(
        entries(call.arg("annotations")), (run, entry) -> lookUp.apply(run, entry).isPresent());
  }

  private BiFunction<ScriptRun, String, Optional<String>> lookUp(Call call) {
    if (ofServer) {
      return (run, entry) ->
          isEntry(entry) ? run.surroundings().metadata(null, entry) : Optional.empty();
    }
    Value<Optional<String>> mailbox = Filing.askedFor(call.arg("mailbox"));
    return (run, entry) ->
        mailbox
            .get(run)
            .filter(name -> isEntry(entry))
            .flatMap(name -> run.surroundings().metadata(name, entry));
  }

  private static Value<List<String>> entries(Arg written) {
    for (Arg item : written.items()) {
      String entry = item.string().constant();
      if (entry != null && !isEntry(entry)) {
        item.warn(
            Fault.quote(entry) + " cannot name an annotation, so nothing is ever found",
            "write one such as \"/private/comment\"");
      }
    }
    return written.strings();
  }

  /** RFC 5464 §3.2. */
  private static boolean isEntry(String entry) {
    String lower = entry.toLowerCase(Locale.ROOT);
    return (lower.startsWith("/private/") || lower.startsWith("/shared/"))
        && !entry.endsWith("/")
        && !entry.contains("//")
        && entry.chars().allMatch(c -> c >= ' ' && c <= '~' && c != '*' && c != '%');
  }
}
