package org.sievewatch.agent.filter.select;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.sievewatch.agent.filter.plan.Identity;
import org.sievewatch.agent.filter.session.AccountContext;
import org.sievewatch.engine.action.Place;
import org.sievewatch.engine.runtime.Program;

/**
 * How far an {@code apply} or a sweep had come when a daily limit stopped it. Without this, the
 * next one would spend its day on the same messages again, and never get further.
 *
 * <p>A folder's property holds the script's digest, the UIDVALIDITY, the time, and the UIDs that
 * are done, each as its distance from the one before.
 */
public final class ResumePoint {
  private static final Duration KEPT = Duration.ofDays(7);

  /** {@code stored} says whether the journal has a property for it. */
  private record Folder(long uidValidity, boolean stored, List<Long> done) {}

  private final AccountContext context;
  private final String purpose;
  private final boolean kept;
  private final Map<String, Folder> folders = new LinkedHashMap<>();
  private String script = "";
  private String digest = "";

  /** {@code kept} is false for a dry run, which only reads how far a real one has come. */
  public ResumePoint(
      AccountContext context,
      OldMailSelector.Purpose purpose,
      List<MailRange> ranges,
      boolean kept) {
    this.context = context;
    this.kept = kept;
    // A run for one rule passes over the messages of the others, so it has a point of its own.
    Place rule = ranges.isEmpty() ? null : ranges.get(0).takenBy();
    this.purpose = purpose.name() + (rule == null ? "" : " " + rule);
  }

  boolean isKept() {
    return kept;
  }

  /** Notes the script, and returns it. What another version of it has done does not count. */
  public Program using(Program program) {
    String text = String.join("\0", program.sources().values());
    String now = HexFormat.of().formatHex(Identity.sha256().digest(text.getBytes(UTF_8)));
    if (!now.equals(digest)) {
      folders.values().forEach(folder -> folder.done().clear());
    }
    script = program.sources().keySet().iterator().next();
    digest = now;
    return program;
  }

  /** Those of a folder's UIDs that a stopped run has not dealt with. */
  List<Long> left(String folder, long uidValidity, List<Long> uids) {
    String stored = context.journal().property(name(folder)).orElse("");
    List<Long> done = read(stored, uidValidity);
    folders.put(folder, new Folder(uidValidity, !stored.isEmpty(), done));
    Set<Long> skipped = new HashSet<>(done);
    return uids.stream().filter(uid -> !skipped.contains(uid)).toList();
  }

  private List<Long> read(String stored, long uidValidity) {
    List<Long> done = new ArrayList<>();
    String[] words = stored.split(" ", -1);
    if (stored.startsWith(digest + " " + uidValidity + " ")
        && Long.parseLong(words[2]) + KEPT.toMillis() > context.clock().millis()) {
      long uid = 0;
      for (int i = 3; i < words.length; i++) {
        uid += Long.parseLong(words[i]);
        done.add(uid);
      }
    }
    return done;
  }

  void done(String folder, long uid) {
    Folder known = folders.get(folder);
    if (known != null) {
      known.done().add(uid);
    }
  }

  /** For a run that the limit has stopped. The folders that it has finished are kept too. */
  public void save(BiConsumer<String, String> properties) {
    folders.forEach(
        (name, folder) -> {
          StringBuilder text =
              new StringBuilder(
                  digest + " " + folder.uidValidity() + " " + context.clock().millis());
          long last = 0;
          for (long uid : folder.done().stream().sorted().toList()) {
            text.append(' ').append(uid - last);
            last = uid;
          }
          properties.accept(name(name), text.toString());
        });
  }

  /** For a run that has come to its end, so that the next one takes every message again. */
  public void clear(BiConsumer<String, String> properties) {
    folders.forEach(
        (name, folder) -> {
          if (folder.stored()) {
            properties.accept(name(name), "");
          }
        });
  }

  private String name(String folder) {
    return "resume " + purpose + " " + script + " " + folder;
  }
}
