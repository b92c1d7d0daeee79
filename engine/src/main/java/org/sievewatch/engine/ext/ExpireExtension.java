package org.sievewatch.engine.ext;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.function.IntPredicate;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.compile.Arg;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/**
 * Proton's timer: {@code expire}, {@code unexpire}, {@code hasexpiration} and {@code expiration}.
 */
final class ExpireExtension implements Extension {
  /** Proton cuts a longer time to this. */
  private static final Duration LONGEST = Duration.ofDays(730);

  @Override
  public String capability() {
    return "vnd.proton.expire";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("expire").string("unit").string("number"), ExpireExtension::expire);
    registry.command(Signature.of("unexpire"), call -> ExpireExtension::unexpire);
    registry.test(Signature.of("hasexpiration"), call -> run -> pending(run).isPresent());
    registry.test(
        Signature.of("expiration")
            .accepts(Matching.TAGS)
            .string("relation")
            .optional()
            .string("unit")
            .list("keys"),
        ExpireExtension::expiration);
  }

  private static Statement expire(Call call) {
    Value<Duration> unit = call.arg("unit").as(ExpireExtension::unit);
    Value<Long> number = call.arg("number").as(ExpireExtension::number);
    Duration knownUnit = unit.constant();
    Long knownNumber = number.constant();
    if (knownUnit != null
        && knownNumber != null
        && knownUnit.multipliedBy(knownNumber).compareTo(LONGEST) > 0) {
      call.warn(
          "mail expires after " + LONGEST.toDays() + " days at the latest",
          "for a longer time, use a sweep");
    }
    return run -> {
      Duration after = unit.get(run).multipliedBy(number.get(run));
      withdraw(run);
      run.actions().add(new Action.Expire(after.compareTo(LONGEST) > 0 ? LONGEST : after));
    };
  }

  private static void unexpire(ScriptRun run) {
    withdraw(run);
    if (run.surroundings().expiry().isPresent()) {
      run.actions().add(new Action.Unexpire());
    }
  }

  private static void withdraw(ScriptRun run) {
    run.actions().withdraw(Action.Kind.EXPIRE);
    run.actions().withdraw(Action.Kind.UNEXPIRE);
  }

  /** The time that this run has set, or else what is left of an earlier run's. */
  private static Optional<Duration> pending(ScriptRun run) {
    for (Action action : run.actions().soFar()) {
      if (action instanceof Action.Expire expire) {
        return Optional.of(expire.after());
      } else if (action instanceof Action.Unexpire) {
        return Optional.empty();
      }
    }
    Instant now = run.surroundings().clock().instant();
    return run.surroundings()
        .expiry()
        .map(due -> due.isAfter(now) ? Duration.between(now, due) : Duration.ZERO);
  }

  private static Condition expiration(Call call) {
    Value<Duration> unit = call.arg("unit").as(ExpireExtension::unit);
    BiPredicate<ScriptRun, Long> matches =
        call.has("relation") ? bareRelation(call) : matchType(call);
    return run ->
        pending(run).filter(left -> matches.test(run, left.dividedBy(unit.get(run)))).isPresent();
  }

  private static BiPredicate<ScriptRun, Long> matchType(Call call) {
    Matching matching = Matching.of(call, call.arg("keys"));
    return (run, left) -> matching.one(run, Octets.of(left.toString()));
  }

  /** Scripts also write the relation without {@code :value}, which then compares numbers. */
  private static BiPredicate<ScriptRun, Long> bareRelation(Call call) {
    Matching.checkTags(call);
    Arg written = call.arg("relation");
    if (call.tagsOf(Matching.TAGS).stream().anyMatch(tag -> !tag.equals(":comparator"))) {
      throw written.error("expiration has a match type already", "remove this relation");
    }
    IntPredicate relation = RelationalExtension.relation(written);
    Value<List<Long>> keys = call.arg("keys").each(ExpireExtension::number);
    return (run, left) ->
        keys.get(run).stream().anyMatch(key -> relation.test(Long.compare(left, key)));
  }

  private static Duration unit(Octets written) {
    return switch (written.toString().toLowerCase(Locale.ROOT)) {
      case "day" -> Duration.ofDays(1);
      case "hour" -> Duration.ofHours(1);
      case "minute" -> Duration.ofMinutes(1);
      case "second" -> Duration.ofSeconds(1);
      default ->
          throw new Fault(
              Fault.quote(written) + " is no unit of time",
              "write \"day\", \"hour\", \"minute\" or \"second\", and then the number");
    };
  }

  private static long number(Octets written) {
    String digits = written.toString().strip();
    if (!digits.matches("[0-9]+")) {
      throw new Fault(Fault.quote(written) + " is not a whole number", "write one such as \"10\"");
    }
    String significant = digits.replaceFirst("^0+(?=.)", "");
    // Any number of more than nine digits is beyond the longest time, even in seconds.
    return significant.length() > 9 ? Integer.MAX_VALUE : Long.parseLong(significant);
  }
}
