package org.sievewatch.engine.ext;

import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Surroundings;
import org.sievewatch.engine.runtime.Value;

/** {@code environment} (RFC 5183). */
final class EnvironmentExtension implements Extension {
  @Override
  public String capability() {
    return "environment";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        Signature.of("environment").accepts(Matching.TAGS).string("name").list("keys"),
        EnvironmentExtension::environment);
  }

  private static Condition environment(Call call) {
    Value<String> name = call.arg("name").string();
    Matching matching = Matching.of(call, call.arg("keys"));
    return run -> {
      String item = name.get(run).toLowerCase(Locale.ROOT);
      Optional<String> value =
          run.surroundings().environment(item).or(() -> builtIn(item, run.surroundings()));
      return value.isPresent() && matching.string(run, Octets.of(value.get()));
    };
  }

  private static Optional<String> builtIn(String item, Surroundings surroundings) {
    return switch (item) {
      case "name" -> Optional.of("sievewatch");
      case "version" -> Optional.of(version());
      case "location" -> Optional.of(surroundings.triggered() ? "MS" : "MUA");
      case "phase" -> Optional.of("post");
      case "imap.mailbox" -> Optional.of(surroundings.mailbox());
      // RFC 6785 §4.2 and §4.5: these are empty where no user has acted, and no flag has changed.
      case "imap.user", "imap.email", "imap.changedflags" -> Optional.of("");
      default -> Optional.empty();
    };
  }

  private static String version() {
    return Objects.requireNonNullElse(
        EnvironmentExtension.class.getPackage().getImplementationVersion(), "");
  }
}
