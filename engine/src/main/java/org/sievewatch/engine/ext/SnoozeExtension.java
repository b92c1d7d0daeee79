package org.sievewatch.engine.ext;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Wake;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Filing;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.Limits;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Statement;
import org.sievewatch.engine.runtime.Value;

/** {@code snooze} (draft-ietf-extra-sieve-snooze-07). A second one replaces the first. */
final class SnoozeExtension implements Extension {
  private static final Pattern TIME = Pattern.compile("([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]");
  private static final Pattern LENGTH_PART = Pattern.compile("\\G\\s*([0-9]{1,9})([smhdwy])");
  private static final Duration LONGEST = Duration.ofDays(36_500);

  /** {@code snooze :for "3d"}, which the draft has no form for. */
  static final class For implements Extension {
    @Override
    public String capability() {
      return "vnd.sievewatch.snooze";
    }

    @Override
    public void register(Registry registry) {
      registry.require("snooze");
      registry.tag(Tag.string(":for"), "snooze");
    }
  }

  @Override
  public String capability() {
    return "snooze";
  }

  @Override
  public void register(Registry registry) {
    registry.command(
        Signature.of("snooze")
            .tag(Tag.string(":mailbox"))
            .tag(Tag.list(":weekdays"))
            .tag(Tag.string(":tzid"))
            .tag(Tag.list(":addflags"))
            .tag(Tag.list(":removeflags"))
            .accepts(Filing.TAGS)
            .list("times")
            .optional(),
        SnoozeExtension::snooze);
  }

  private static Statement snooze(Call call) {
    if (call.has(":flags")) {
      throw call.arg(":flags")
          .error("snooze takes no :flags", "use :addflags, or addflag before it");
    }
    boolean create = call.has(":create");
    if (create && !call.has(":mailbox")) {
      throw call.arg(":create").error(":create goes only with :mailbox", "add :mailbox");
    }
    Value<Instant> until = call.has(":for") ? afterLength(call) : atNextTime(call);
    Value<Destination> destination = destination(call);
    Value<List<String>> add = flags(call, ":addflags");
    Value<List<String>> remove = flags(call, ":removeflags");
    return run -> {
      Wake wake = new Wake(destination.get(run), create, add.get(run), remove.get(run));
      run.actions().claim("snooze", Set.of("reject"));
      run.actions().withdraw(Action.Kind.SNOOZE);
      run.actions()
          .add(new Action.Snooze(until.get(run), wake, run.actions().flags(), run.edited()));
      run.actions().cancelImplicitKeep();
    };
  }

  private static Value<Destination> destination(Call call) {
    if (call.has(":mailbox")) {
      return Filing.destination(call, call.arg(":mailbox"));
    }
    BiFunction<ScriptRun, Destination, Destination> option =
        call.given(Filing.DESTINATION, (run, inbox) -> inbox);
    return run -> option.apply(run, Destination.named("INBOX"));
  }

  private static Value<List<String>> flags(Call call, String tag) {
    if (!call.has(tag)) {
      return Value.of(List.of());
    }
    call.needs("imap4flags", tag);
    return call.arg(tag)
        .texts()
        .map(
            written -> {
              FlagSet flags = FlagSet.parse(written);
              if (flags.size() > Limits.FLAGS) {
                throw new Fault("more than " + Limits.FLAGS + " flags for one message");
              }
              return flags.list();
            });
  }

  private static Value<Instant> afterLength(Call call) {
    if (call.has("times") || call.has(":weekdays") || call.has(":tzid")) {
      throw call.arg(":for")
          .error(":for takes the place of the times, :weekdays and :tzid", "remove them, or :for");
    }
    Value<Duration> length = call.arg(":for").as(SnoozeExtension::length);
    return run ->
        run.surroundings().clock().instant().plus(length.get(run)).truncatedTo(ChronoUnit.SECONDS);
  }

  private static Value<Instant> atNextTime(Call call) {
    if (!call.has("times")) {
      throw new Fault("snooze lacks its <times>", "write snooze \"08:00:00\";");
    }
    Value<List<LocalTime>> times = call.arg("times").each(SnoozeExtension::time);
    Value<List<DayOfWeek>> days =
        call.optional(":weekdays")
            .map(written -> written.each(SnoozeExtension::weekday))
            .orElse(Value.of(List.of(DayOfWeek.values())));
    Value<ZoneId> zone =
        call.optional(":tzid")
            .map(written -> written.as(SnoozeExtension::zone))
            .orElse(run -> run.surroundings().clock().getZone());
    return run -> {
      List<LocalTime> each = times.get(run);
      run.spend(1000L * each.size());
      return next(
          run.surroundings().clock().instant(), zone.get(run), Set.copyOf(days.get(run)), each);
    };
  }

  /**
   * The first such time after now. As §4.3 asks, {@link ZonedDateTime#of} takes the first of a time
   * that occurs twice, and the earlier offset for one that is skipped. That can move a time of
   * yesterday into today.
   */
  private static Instant next(
      Instant now, ZoneId zone, Set<DayOfWeek> days, List<LocalTime> times) {
    LocalDate today = LocalDate.ofInstant(now, zone);
    return today
        .minusDays(1)
        .datesUntil(today.plusDays(9))
        .filter(date -> days.contains(date.getDayOfWeek()))
        .flatMap(date -> times.stream().map(time -> ZonedDateTime.of(date, time, zone).toInstant()))
        .filter(now::isBefore)
        .min(Comparator.naturalOrder())
        .orElseThrow();
  }

  private static LocalTime time(Octets written) {
    if (!TIME.matcher(written.toString()).matches()) {
      throw new Fault(
          Fault.quote(written) + " is not a time of day",
          "write it as \"08:30:00\", with the seconds");
    }
    return LocalTime.parse(written.toString());
  }

  private static DayOfWeek weekday(Octets written) {
    if (!written.toString().matches("[0-6]")) {
      throw new Fault(
          Fault.quote(written) + " is not a weekday",
          "write \"0\" for Sunday, up to \"6\" for Saturday");
    }
    return DayOfWeek.SUNDAY.plus(Integer.parseInt(written.toString()));
  }

  private static ZoneId zone(Octets written) {
    try {
      return ZoneId.of(written.toString());
    } catch (DateTimeException unknown) {
      throw new Fault(
          Fault.quote(written) + " is not a time zone",
          "write its IANA name, such as \"Europe/Berlin\"");
    }
  }

  private static Duration length(Octets written) {
    String text = written.toString().strip();
    Matcher part = LENGTH_PART.matcher(text);
    Duration sum = Duration.ZERO;
    int end = 0;
    while (sum.compareTo(LONGEST) <= 0 && part.find()) {
      long number = Long.parseLong(part.group(1));
      sum =
          switch (part.group(2)) {
            case "s" -> sum.plusSeconds(number);
            case "m" -> sum.plusMinutes(number);
            case "h" -> sum.plusHours(number);
            case "d" -> sum.plusDays(number);
            case "w" -> sum.plusDays(7 * number);
            default -> sum.plusDays(365 * number);
          };
      end = part.end();
    }
    if (end < text.length() || sum.isZero() || sum.compareTo(LONGEST) > 0) {
      throw new Fault(
          Fault.quote(written) + " is not a length of time from 1s to 100y",
          "write a whole number and s, m, h, d, w or y, such as \"3d\" or \"1h30m\"");
    }
    return sum;
  }
}
