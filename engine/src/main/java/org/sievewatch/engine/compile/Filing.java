package org.sievewatch.engine.compile;

import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Flags;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Value;

/** The options of a command that stores a message, which several extensions add to. */
public final class Filing {
  /** The family of {@code :create}, {@code :flags}, {@code :specialuse} and {@code :mailboxid}. */
  public static final String TAGS = "filing tags";

  /** Given by a tag that says more about where to store. */
  public static final TagHook<BiFunction<ScriptRun, Destination, Destination>> DESTINATION =
      new TagHook<>();

  /** Given by a tag that names the copy's flags. */
  public static final TagHook<Value<Flags>> FLAGS = new TagHook<>();

  /** Given by a tag that names another account to store in. */
  public static final TagHook<String> ACCOUNT = new TagHook<>();

  /** Given by a tag that leaves the implicit keep in force. */
  public static final TagHook<Boolean> COPY = new TagHook<>();

  /** Given by a tag that reads {@code redirect}'s argument as other than one address. */
  public static final TagHook<Function<Arg, Value<List<String>>>> RECIPIENTS = new TagHook<>();

  private Filing() {}

  /** The folder that this argument names, with what the call's tags add. */
  public static Value<Destination> destination(Call call, Arg mailbox) {
    boolean computed = mailbox.text().constant() == null;
    Value<Destination> result =
        mailbox.as(name -> new Destination(name(name), null, null, computed));
    for (BiFunction<ScriptRun, Destination, Destination> option : call.given(DESTINATION)) {
      Value<Destination> inner = result;
      result = run -> option.apply(run, inner.get(run));
    }
    return result;
  }

  /** A folder's name, checked (RFC 5228 §4.1). */
  private static String name(Octets octets) {
    Optional<String> problem = problem(octets);
    if (problem.isPresent()) {
      throw new Fault(problem.get());
    }
    return octets.toString();
  }

  /** The folder that a test asks about; empty, and no error, if none can have that name. */
  public static Value<Optional<String>> askedFor(Arg mailbox) {
    Optional.ofNullable(mailbox.text().constant())
        .flatMap(Filing::problem)
        .ifPresent(problem -> mailbox.warn(problem, ""));
    return mailbox.as(
        name -> problem(name).isPresent() ? Optional.empty() : Optional.of(name.toString()));
  }

  private static Optional<String> problem(Octets octets) {
    String name = octets.toString();
    String problem = null;
    if (name.isEmpty()) {
      problem = "it is empty";
    } else if (octets.length() > Limits.MAILBOX_SIZE) {
      problem = "it is longer than " + Limits.MAILBOX_SIZE + " bytes";
    } else if (!Octets.of(name).equals(octets)) {
      problem = "it is not UTF-8";
    } else if (hasControl(name)) {
      problem = "it holds a control character";
    } else if (("/" + name + "/").contains("/../")) {
      problem = "it has a level \"..\"";
    }
    return Optional.ofNullable(problem)
        .map(why -> Fault.quote(name) + " cannot name a folder: " + why);
  }

  private static boolean hasControl(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      if (Character.isISOControl(c) || c == 0x2028 || c == 0x2029) {
        return true;
      }
    }
    return false;
  }

  /** The bare form of one address to send to (RFC 5228 §2.4.2.3). */
  public static String recipient(Octets written) {
    return Address.parse(written)
        .orElseThrow(
            () ->
                new Fault(
                    Fault.quote(written) + " is not an address",
                    "write one address, as name@example.org"))
        .all()
        .toString();
  }
}
