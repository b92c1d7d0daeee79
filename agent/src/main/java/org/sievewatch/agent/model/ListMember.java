package org.sievewatch.agent.model;

import java.text.Normalizer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/**
 * An address on a list that learns.
 *
 * @param address as {@link #key} spells it; {@code @example.com} stands for that whole domain
 * @param folder where the message was that taught it; else empty
 */
public record ListMember(String list, String address, Instant since, Source source, String folder) {
  private static final Set<Note.Kind> REASONS =
      EnumSet.of(
          Note.Kind.ON_LIST_FOUND,
          Note.Kind.ON_LIST_MOVED,
          Note.Kind.ON_LIST_SENT,
          Note.Kind.ON_LIST_ADDED);

  /** How it came onto the list. The names are the stored format. */
  public enum Source {
    /** Its message was in the folder when the list first read that. */
    FOUND,
    /** Its message was moved into the folder. */
    MOVED,
    /** The owner has written to it. */
    SENT,
    /** By the {@code lists} command. */
    ADDED
  }

  /** An address in the one spelling under which it is stored. */
  public static String key(String address) {
    return Normalizer.normalize(address, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
  }

  /**
   * Whether the note is one of {@link #found}. It explains a decision, and is no part of its
   * result.
   */
  public static boolean isReason(Note note) {
    return REASONS.contains(note.kind());
  }

  /** The note that says why a script found this address on the list. */
  public Note found(ZoneId zone) {
    String day = LocalDate.ofInstant(since, zone).toString();
    return switch (source) {
      case FOUND -> Note.Kind.ON_LIST_FOUND.of(address, list, folder, day);
      case MOVED -> Note.Kind.ON_LIST_MOVED.of(address, list, day);
      case SENT -> Note.Kind.ON_LIST_SENT.of(address, list, day);
      case ADDED -> Note.Kind.ON_LIST_ADDED.of(address, list, day);
    };
  }
}
