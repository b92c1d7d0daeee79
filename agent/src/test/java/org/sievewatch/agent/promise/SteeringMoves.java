package org.sievewatch.agent.promise;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.sievewatch.agent.testing.imap.Mail;

/**
 * The moves of a {@link Life} that teach a list, set off a trigger or start a timer, and their
 * model.
 */
final class SteeringMoves {
  static final String SETTINGS =
      """
      lists.blocked = { senders_in = "Blocked" }
      triggers = [{ mailbox = "Soon", script = SCRIPT }]
      """;

  static final String RULES =
      """
      if anyof (environment "imap.mailbox" "Soon", header :matches "subject" "nap-*") { snooze :for "30m"; stop; }
      if header :matches "subject" "code-*" { fileinto "Codes"; expire "minute" "30"; }
      if address :list "from" ":addrbook:blocked" { discard; }
      """;

  private static final Duration TIME = Duration.ofMinutes(30);

  /**
   * A message is {@code before} until its timer is due, at some time in between, and then {@code
   * after}.
   */
  private static final class Expected {
    final String before;
    final String after;
    final Instant earliest;
    final String steers;
    Instant latest;
    boolean seen;

    /** A new UIDVALIDITY in the folder that steers has hidden the drag. */
    boolean unknown;

    Expected(String before, String after, Instant earliest, Instant latest, String steers) {
      this.before = before;
      this.after = after;
      this.earliest = earliest;
      this.latest = latest;
      this.steers = steers;
    }
  }

  private final Rig rig;
  private final Random random;
  private final boolean timers;
  private final Map<String, Expected> model = new TreeMap<>();
  private final List<String> awake = new ArrayList<>();
  private final Set<String> renumbered = new HashSet<>();

  /** A timer relies on the UID that the server names, so without {@code timers} none is set. */
  SteeringMoves(Rig rig, Random random, boolean timers) {
    this.rig = rig;
    this.random = random;
    this.timers = timers;
  }

  /** Returns what was done, for the trace. */
  String move() {
    Instant due = rig.agent.now().plus(TIME).truncatedTo(ChronoUnit.SECONDS);
    String number = "-" + model.size();
    switch (timers ? random.nextInt(5) : 0) {
      case 0 -> {
        String from = "From: pest" + number + "@example.net";
        rig.account.deliver("Blocked", Mail.text("sample" + number, from), "\\Seen");
        rig.account.deliver("INBOX", Mail.text("pest" + number, from));
        return expect("pest" + number, new Expected("Trash", "Trash", due, due, "Blocked"));
      }
      case 1 -> {
        rig.account.deliver("code" + number);
        return expect("code" + number, new Expected("Codes", "Trash", due, due, ""));
      }
      case 2 -> {
        rig.account.deliver("nap" + number);
        return expect("nap" + number, new Expected("Snoozed", "INBOX", due, null, ""));
      }
      case 3 -> {
        String subject = awake.isEmpty() ? "put" + number : awake.remove(0);
        if (model.containsKey(subject)) {
          rig.account.drag("INBOX", subject, "Soon");
        } else {
          rig.account.deliver("Soon", Mail.text(subject));
        }
        return expect(subject, new Expected("Snoozed", "INBOX", due, null, "Soon"));
      }
      default -> {
        rig.agent.pass(Duration.ofMinutes(20));
        return "twenty minutes pass";
      }
    }
  }

  void renumbered(String folder) {
    renumbered.add(folder);
    model
        .values()
        .forEach(expected -> expected.unknown |= !expected.seen && expected.steers.equals(folder));
  }

  /** Every message is somewhere, and after a run that left no work exactly where its time says. */
  void check(Instant began, boolean settled) {
    awake.clear();
    model.forEach(
        (subject, expected) -> {
          List<String> places =
              rig.account.folders().stream()
                  .flatMap(
                      folder ->
                          rig.account.mail(folder).stream()
                              .filter(
                                  mail ->
                                      mail.subject().equals(subject)
                                          && !mail.flags().contains("\\Deleted"))
                              .map(mail -> folder))
                  .toList();
          assertThat(places).as(subject).isNotEmpty().doesNotHaveDuplicates();
          if (!settled || expected.unknown) {
            return;
          }
          expected.seen = true;
          if (expected.latest == null) {
            expected.latest = rig.agent.now().plus(TIME);
          }
          if (!began.isBefore(expected.latest)) {
            assertThat(places).as(subject + " after its time").containsExactly(expected.after);
            if (expected.after.equals("INBOX")) {
              awake.add(subject);
            }
          } else if (rig.agent.now().isBefore(expected.earliest)) {
            assertThat(places).as(subject + " before its time").containsExactly(expected.before);
          } else {
            assertThat(places).as(subject).singleElement().isIn(expected.before, expected.after);
          }
        });
    if (settled) {
      renumbered.clear();
    }
  }

  private String expect(String subject, Expected expected) {
    expected.unknown = renumbered.contains(expected.steers);
    model.put(subject, expected);
    return "steer with " + subject;
  }
}
