package org.sievewatch.engine.ext.delivery;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Reference;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Assignment;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Mailto;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code enotify} (RFC 5435), with the methods mailto (RFC 5436) and {@code webhook:NAME}. */
public final class NotifyExtension implements Extension {
  private static final int MAX_NOTIFICATIONS = 10;

  /** RFC 5436 §2.2, RFC 8580 §6.1. */
  private static final Map<String, String> CAPABILITIES = Map.of("online", "maybe", "fcc", "yes");

  @Override
  public String capability() {
    return "enotify";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("notify")
            .tag(Tag.string(":from"))
            .tag(Tag.string(":importance"))
            .tag(Tag.list(":options"))
            .tag(Tag.string(":message"))
            .string("method"),
        NotifyExtension::notification);
    registry.test(Signature.of("valid_notify_method").list("uris"), NotifyExtension::valid);
    registry.test(
        Signature.of("notify_method_capability")
            .accepts(Matching.TAGS)
            .string("uri")
            .string("capability")
            .list("keys"),
        NotifyExtension::methodCapability);
    registry.tag(Assignment.modifier(":encodeurl", 15, Mailto::encode), Assignment.MODIFIERS);
  }

  private static Statement notification(Call call) {
    declareNeeds(call, call.arg("method").text().constant());
    call.readsEnvelope();
    call.readsHeaders("auto-submitted");
    Value<String> method = method(call.arg("method"));
    Value<Optional<String>> from = Optionals.of(call, ":from", NotifyExtension::author);
    Value<Optional<Integer>> importance =
        Optionals.of(call, ":importance", NotifyExtension::importance);
    Value<Optional<String>> message = Optionals.of(call, ":message", Octets::toString);
    Value<List<Octets>> options =
        call.optional(":options")
            .map(arg -> arg.each(NotifyExtension::option))
            .orElse(Value.of(List.of()));
    Value<Optional<Action.Fcc>> fcc = FccExtension.of(call);
    return run -> {
      // No method uses an option, but a wrong one is still an error.
      options.get(run);
      add(
          run,
          new Action.Notify(
              method.get(run),
              from.get(run).orElse(null),
              importance.get(run).orElse(2),
              message.get(run).orElse(null),
              fcc.get(run).orElse(null)));
    };
  }

  private static void declareNeeds(Call call, @Nullable Octets method) {
    Optional<String> webhook =
        Optional.ofNullable(method).flatMap(uri -> Action.Notify.webhookOf(uri.toString()));
    if (webhook.isPresent()) {
      call.refersTo(Reference.Kind.WEBHOOK, webhook.get());
    } else {
      call.refersTo(Reference.Kind.SMTP_SERVER, "");
    }
  }

  /** RFC 5436 §2.7 guards mail against loops. A webhook can start none. */
  private static void add(ScriptRun run, Action.Notify action) {
    Set<String> told = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    int count = 0;
    for (Action earlier : run.actions().soFar()) {
      if (earlier instanceof Action.Notify notify) {
        told.addAll(recipients(notify));
        count++;
      }
    }
    if (action.webhook().isEmpty() && Answerable.isAutomatic(run.message().header())) {
      run.decided();
      run.log("notify sends nothing: the message was sent automatically");
    } else if (count > 0 && told.containsAll(recipients(action))) {
      run.log("notify sends nothing: its recipients are notified of this message already");
    } else if (count == MAX_NOTIFICATIONS) {
      throw new Fault("more than " + MAX_NOTIFICATIONS + " notifications for one message");
    } else if (action.webhook().isPresent() && action.fcc() != null) {
      throw new Fault("a webhook sends no mail, so :fcc has nothing to file", "remove :fcc");
    } else {
      run.actions().add(action);
    }
  }

  private static List<String> recipients(Action.Notify notify) {
    return notify.webhook().isPresent()
        ? List.of(notify.method())
        : Mailto.parse(notify.method()).recipients();
  }

  /** Another scheme fails only at run time, so that a script can test for it (RFC 5435 §3.2). */
  private static Value<String> method(Arg uri) {
    Octets constant = uri.text().constant();
    if (constant != null
        && !Mailto.hasScheme(constant.toString())
        && Action.Notify.webhookOf(constant.toString()).isEmpty()
        && constant.toString().matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*")) {
      uri.warn(
          "this notify fails when it runs",
          "the notification methods are \"mailto:\" and \"webhook:\"");
      return run -> checked(constant);
    }
    return uri.as(NotifyExtension::checked);
  }

  private static String checked(Octets uri) {
    Optional<String> problem = problem(uri);
    if (problem.isPresent()) {
      throw new Fault("cannot notify " + Fault.quote(uri), problem.get());
    }
    return uri.toString();
  }

  private static Optional<String> problem(Octets uri) {
    Optional<String> webhook = Action.Notify.webhookOf(uri.toString());
    if (webhook.isPresent()) {
      return webhook.get().matches("[^\\p{Cc}/:?]{1,128}")
          ? Optional.empty()
          : Optional.of("write the webhook's name from the configuration, as \"webhook:phone\"");
    }
    try {
      Mailto.parse(uri.toString());
      return Optional.empty();
    } catch (IllegalArgumentException wrong) {
      return Optional.of(String.valueOf(wrong.getMessage()));
    }
  }

  private static String author(Octets from) {
    Filing.recipient(from);
    return from.toString();
  }

  private static int importance(Octets value) {
    if (value.length() != 1 || value.at(0) < '1' || value.at(0) > '3') {
      throw new Fault(
          Fault.quote(value) + " is no importance", "write \"1\" (high), \"2\" or \"3\" (low)");
    }
    return value.at(0) - '0';
  }

  /** RFC 5435 §3.5. */
  private static Octets option(Octets option) {
    if (!option.latin1().matches("[A-Za-z0-9][A-Za-z0-9._-]*=[^\\x00\\r\\n]*")) {
      throw new Fault(Fault.quote(option) + " is no option", "write it as \"name=value\"");
    }
    return option;
  }

  private static Condition valid(Call call) {
    Value<List<Boolean>> valid = call.arg("uris").each(uri -> problem(uri).isEmpty());
    return run -> !valid.get(run).contains(false);
  }

  private static Condition methodCapability(Call call) {
    Value<Boolean> valid = call.arg("uri").as(uri -> problem(uri).isEmpty());
    Value<Boolean> webhook =
        call.arg("uri").as(uri -> Action.Notify.webhookOf(uri.toString()).isPresent());
    Value<String> capability = call.arg("capability").string();
    Matching matching = Matching.of(call, call.arg("keys"));
    return run -> {
      String asked = capability.get(run).toLowerCase(Locale.ROOT);
      String answer = webhook.get(run) && asked.equals("fcc") ? "no" : CAPABILITIES.get(asked);
      return valid.get(run) && answer != null && matching.one(run, Octets.of(answer));
    };
  }
}
