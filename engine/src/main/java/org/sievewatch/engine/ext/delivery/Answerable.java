package org.sievewatch.engine.ext.delivery;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.sievewatch.engine.message.Address;
import org.sievewatch.engine.message.Header;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.ScriptRun;

/** When an automatic reply must not be sent (RFC 5230 §4.5, §4.6; RFC 3834 §2). */
final class Answerable {
  private static final List<String> RECIPIENTS =
      List.of("to", "cc", "bcc", "resent-to", "resent-cc", "resent-bcc");
  private static final List<String> LISTS =
      List.of(
          "list-id",
          "list-help",
          "list-subscribe",
          "list-unsubscribe",
          "list-post",
          "list-owner",
          "list-archive");

  /** The fields that are read here. */
  static final List<String> HEADERS =
      Stream.of(
              RECIPIENTS,
              LISTS,
              List.of(
                  "auto-submitted",
                  "precedence",
                  "x-auto-response-suppress",
                  "content-type",
                  "x-spam-flag"))
          .flatMap(List::stream)
          .toList();

  /** Local parts, without their punctuation. People read postmaster's mail. */
  private static final Set<String> ROBOTS =
      Set.of("mailerdaemon", "listserv", "majordomo", "bounce", "bounces");

  private Answerable() {}

  static Optional<Address> sender(ScriptRun run) {
    return Optional.ofNullable(run.envelope().from())
        .flatMap(from -> Address.parse(Octets.of(from)));
  }

  /**
   * Why this message gets no reply, if it gets none. {@code extra} are more of the user's
   * addresses.
   */
  static Optional<String> objection(ScriptRun run, List<Octets> extra) {
    String from = run.envelope().from();
    Optional<Address> sender = sender(run);
    if (sender.isEmpty()) {
      return Optional.of(
          from == null
              ? "the sender is unknown, as there is no Return-Path"
              : from.isEmpty()
                  ? "the message is from the null sender"
                  : "the sender is no address");
    }
    Set<String> own = own(run, extra);
    // As edited so far (RFC 5293 §7). Auto-Submitted cannot be deleted.
    Header header = run.message().header();
    String why = null;
    if (isOwn(sender.get(), own)) {
      why = "the sender is one of your own addresses";
    } else if (isRobot(sender.get())) {
      why = "the sender is a program";
    } else if (LISTS.stream().anyMatch(header::has)
        || says(header, "precedence", "bulk", "list", "junk")) {
      why = "the message is list or bulk mail";
    } else if (isAutomatic(header) || says(header, "content-type", "multipart/report")) {
      why = "the message was sent automatically";
    } else if (says(header, "x-auto-response-suppress", "all", "oof", "autoreply")) {
      why = "the message asks for none";
    } else if (says(header, "x-spam-flag", "yes")) {
      why = "the message is marked as spam";
    } else if (RECIPIENTS.stream()
        .flatMap(name -> header.addresses(name).stream())
        .noneMatch(to -> isOwn(to, own))) {
      why = "none of your addresses is in To or Cc";
    }
    return Optional.ofNullable(why);
  }

  /** RFC 3834 §5. */
  static boolean isAutomatic(Header header) {
    return header.raw("auto-submitted").stream()
        .anyMatch(value -> !words(value).limit(1).allMatch("no"::equals));
  }

  private static boolean says(Header header, String name, String... any) {
    return header.raw(name).stream().flatMap(Answerable::words).anyMatch(List.of(any)::contains);
  }

  private static Stream<String> words(Octets value) {
    return Stream.of(value.toLowerAscii().latin1().split("[\\s,;(]+"));
  }

  private static Set<String> own(ScriptRun run, List<Octets> extra) {
    return Stream.concat(
            Stream.concat(
                    run.surroundings().addresses().stream(), Stream.ofNullable(run.envelope().to()))
                .map(Octets::of),
            extra.stream())
        .flatMap(text -> Address.parseList(text).stream())
        .map(address -> lower(address.all()))
        .collect(Collectors.toSet());
  }

  private static boolean isOwn(Address address, Set<String> own) {
    String all = lower(address.all());
    int plus = all.indexOf('+');
    int at = all.lastIndexOf('@');
    return own.contains(all)
        || (plus > 0 && plus < at && own.contains(all.substring(0, plus) + all.substring(at)));
  }

  private static boolean isRobot(Address sender) {
    String local = lower(requireNonNull(sender.local())).split("\\+", 2)[0];
    String letters = local.replace("-", "").replace("_", "").replace(".", "");
    return ROBOTS.contains(letters)
        || letters.contains("noreply")
        || letters.contains("donotreply")
        || local.startsWith("owner-")
        || Stream.of("-request", "-owner", "-bounces").anyMatch(local::endsWith);
  }

  private static String lower(Octets text) {
    return text.toString().toLowerCase(Locale.ROOT);
  }
}
