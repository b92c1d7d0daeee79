package org.sievewatch.engine.ext.content;

import java.time.Clock;
import java.time.Instant;
import java.time.temporal.JulianFields;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.compile.Call;
import org.sievewatch.engine.compile.Extension;
import org.sievewatch.engine.compile.Fields;
import org.sievewatch.engine.compile.Matching;
import org.sievewatch.engine.compile.Registry;
import org.sievewatch.engine.compile.Signature;
import org.sievewatch.engine.compile.Tag;
import org.sievewatch.engine.message.Field;
import org.sievewatch.engine.message.MailDate;
import org.sievewatch.engine.message.Octets;
import org.sievewatch.engine.runtime.Condition;
import org.sievewatch.engine.runtime.Fault;
import org.sievewatch.engine.runtime.ScriptRun;
import org.sievewatch.engine.runtime.Slot;
import org.sievewatch.engine.runtime.Value;

/** {@code date} and {@code currentdate} (RFC 5260 §4 and §5). */
public final class DateExtension implements Extension {
  /** §5: one run sees one time. */
  private static final Slot<AtomicReference<@Nullable Instant>> NOW =
      new Slot<>(AtomicReference::new);

  private static final String ZONE = "zone";

  @Override
  public String capability() {
    return "date";
  }

  @Override
  public void register(Registry registry) {
    registry.test(
        Signature.of("date")
            .accepts(Matching.TAGS)
            .tag(Tag.string(":zone").group(ZONE))
            .tag(Tag.flag(":originalzone").group(ZONE))
            .string("header name")
            .string("date part")
            .list("keys"),
        DateExtension::date);
    registry.test(
        Signature.of("currentdate")
            .accepts(Matching.TAGS)
            .tag(Tag.string(":zone"))
            .string("date part")
            .list("keys"),
        DateExtension::currentDate);
  }

  /** The time of this run, in the local zone. */
  static MailDate now(ScriptRun run) {
    Clock clock = run.surroundings().clock();
    Instant now = Objects.requireNonNullElseGet(run.state(NOW).get(), clock::instant);
    run.state(NOW).set(now);
    return MailDate.of(now, clock.getZone());
  }

  private static Condition date(Call call) {
    Fields fields = new Fields(call, call.arg("header name"));
    BiFunction<ScriptRun, MailDate, Octets> reading = reading(call);
    Matching matching = Matching.of(call, call.arg("keys"));
    return run -> {
      List<Field> found = fields.get(run);
      Octets value = found.isEmpty() ? Octets.EMPTY : found.get(0).raw();
      run.spend(10L * value.length());
      Optional<MailDate> date = MailDate.parse(value);
      return matching.any(
          run, date.isEmpty() ? List.of() : List.of(reading.apply(run, date.get())));
    };
  }

  private static Condition currentDate(Call call) {
    BiFunction<ScriptRun, MailDate, Octets> reading = reading(call);
    Matching matching = Matching.of(call, call.arg("keys"));
    return run -> matching.one(run, reading.apply(run, now(run)));
  }

  /** Shifts a date to the zone that the call asks for, and gives the part that it names. */
  private static BiFunction<ScriptRun, MailDate, Octets> reading(Call call) {
    Value<Function<MailDate, String>> part = call.arg("date part").as(DateExtension::part);
    BiFunction<ScriptRun, MailDate, MailDate> shift = shift(call);
    return (run, date) -> Octets.of(part.get(run).apply(shift.apply(run, date)));
  }

  private static BiFunction<ScriptRun, MailDate, MailDate> shift(Call call) {
    if (call.has(":originalzone")) {
      return (run, date) -> date;
    }
    if (call.has(":zone")) {
      Value<Integer> minutes = call.arg(":zone").as(DateExtension::zone);
      return (run, date) -> date.in(minutes.get(run));
    }
    return (run, date) -> date.in(run.surroundings().clock().getZone());
  }

  private static int zone(Octets zone) {
    return MailDate.parseZone(zone.latin1())
        .orElseThrow(
            () ->
                new Fault(
                    Fault.quote(zone) + " is no time zone",
                    "write an offset such as \"+0100\" or \"-0500\", or leave :zone out for local time"));
  }

  private static Function<MailDate, String> part(Octets name) {
    return switch (name.toLowerAscii().latin1()) {
      case "year" -> date -> date.date().substring(0, date.date().length() - "-mm-dd".length());
      case "month" -> date -> MailDate.twoDigits(date.local().getMonthValue());
      case "day" -> date -> MailDate.twoDigits(date.local().getDayOfMonth());
      case "date" -> MailDate::date;
      case "julian" ->
          date -> Long.toString(date.local().getLong(JulianFields.MODIFIED_JULIAN_DAY));
      case "hour" -> date -> date.time().substring(0, 2);
      case "minute" -> date -> date.time().substring(3, 5);
      case "second" -> date -> date.time().substring(6);
      case "time" -> MailDate::time;
      case "iso8601" -> DateExtension::iso8601;
      case "std11" -> MailDate::toString;
      case "zone" -> MailDate::zone;
      case "weekday" -> date -> Integer.toString(date.local().getDayOfWeek().getValue() % 7);
      default ->
          throw new Fault(
              Fault.quote(name) + " is no date part",
              "use year, month, day, date, julian, hour, minute, second, time, iso8601, std11, zone or weekday");
    };
  }

  private static String iso8601(MailDate date) {
    String zone =
        date.zoneMinutes() == 0 ? "Z" : new StringBuilder(date.zone()).insert(3, ':').toString();
    return date.date() + "T" + date.time() + zone;
  }
}
