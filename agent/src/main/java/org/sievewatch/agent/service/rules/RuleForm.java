package org.sievewatch.agent.service.rules;

import java.util.List;
import java.util.Locale;

/**
 * A rule that needs no Sieve. Every text in it is plain text.
 *
 * @param all whether every condition must hold, or only one; with no condition it takes all mail
 */
public record RuleForm(String name, boolean all, List<When> conditions, List<Then> actions) {
  /** Ends a header's text that was too long to keep. */
  private static final String CUT = "…";

  public RuleForm {
    conditions = List.copyOf(conditions);
    actions = List.copyOf(actions);
    all = all || conditions.size() < 2;
  }

  /** The part of a message that a condition looks at. */
  public enum Part {
    SENDER("Sender"),
    SENDER_DOMAIN("Sender's domain"),
    RECIPIENT("To or Cc"),
    SUBJECT("Subject"),
    MAILING_LIST("Mailing list"),
    HEADER("Header"),
    TEXT("Text"),
    ATTACHMENT("Attachment's name"),
    LARGER("Size over (kB)"),
    SMALLER("Size under (kB)"),
    ON_LIST("Sender on list");

    private final String label;

    Part(String label) {
      this.label = label;
    }

    public String label() {
      return label;
    }

    /** Whether it is compared with a text. Otherwise only a comparison's negation counts. */
    public boolean comparesText() {
      return this != LARGER && this != SMALLER && this != ON_LIST;
    }
  }

  /** How a part is compared. */
  public enum Comparison {
    CONTAINS("contains"),
    IS("is"),
    MATCHES("matches"),
    NOT_CONTAINS("does not contain"),
    NOT_IS("is not"),
    NOT_MATCHES("does not match");

    private final String label;

    Comparison(String label) {
      this.label = label;
    }

    public String label() {
      return label;
    }

    boolean negated() {
      return name().startsWith("NOT_");
    }

    String tag() {
      return ":" + name().replace("NOT_", "").toLowerCase(Locale.ROOT);
    }

    static Comparison of(String tag, boolean negated) {
      return valueOf((negated ? "NOT_" : "") + tag.substring(1).toUpperCase(Locale.ROOT));
    }
  }

  /** What an action does. */
  public enum Verb {
    MOVE("Move to", "folder"),
    COPY("Copy to", "folder"),
    FLAG("Flag", ""),
    MARK_READ("Mark as read", ""),
    SNOOZE("Snooze for", "3d or 12h"),
    EXPIRE("Expire after (days)", "30"),
    FORWARD("Forward a copy to", "address"),
    NOTIFY("Notify", "address"),
    DELETE("Delete", ""),
    STOP("Skip later rules", "");

    private final String label;
    private final String hint;

    Verb(String label, String hint) {
      this.label = label;
      this.hint = hint;
    }

    public String label() {
      return label;
    }

    /** What its value is; empty if it takes none. */
    public String hint() {
      return hint;
    }
  }

  /**
   * A condition.
   *
   * @param header the field's name, for {@link Part#HEADER} only
   */
  public record When(Part part, String header, Comparison comparison, String value) {
    public When {
      header = part == Part.HEADER ? header : "";
      comparison = part.comparesText() ? comparison : Comparison.of(":is", comparison.negated());
    }

    public String words() {
      String compared = " " + comparison.label() + " ";
      return switch (part) {
        case LARGER -> "Size" + compared + "over " + value + " kB";
        case SMALLER -> "Size" + compared + "under " + value + " kB";
        case ON_LIST -> "Sender" + compared + "on the list “" + value + "”";
        case HEADER -> header + compared + "“" + value + "”";
        default -> part.label() + compared + "“" + value + "”";
      };
    }
  }

  /** An action. */
  public record Then(Verb verb, String value) {
    public Then {
      value = verb.hint().isEmpty() ? "" : value;
    }

    public String words() {
      return verb == Verb.EXPIRE
          ? "Expire after " + value + (value.equals("1") ? " day" : " days")
          : (verb.label() + " " + value).strip();
    }
  }

  /**
   * A start for a rule that takes mail like this: by its list, or else by its sender.
   *
   * @param address empty if it is not known, so that the user types it
   */
  public static RuleForm like(String address, String listId) {
    List<Then> actions = List.of(new Then(Verb.MOVE, ""), new Then(Verb.STOP, ""));
    if (listId.isBlank() || listId.endsWith(CUT)) {
      return ofSender("From ", address, actions);
    }
    String id = listId.substring(Math.max(0, listId.lastIndexOf('<'))).strip();
    return new RuleForm(
        "List " + id.replaceAll("[<>]", ""),
        true,
        List.of(new When(Part.MAILING_LIST, "", Comparison.CONTAINS, id)),
        actions);
  }

  /** A rule that deletes this sender's mail. */
  public static RuleForm blocking(String address) {
    return ofSender("Block ", address, List.of(new Then(Verb.DELETE, ""), new Then(Verb.STOP, "")));
  }

  private static RuleForm ofSender(String title, String address, List<Then> actions) {
    return new RuleForm(
        address.isEmpty() ? "" : title + address,
        true,
        List.of(new When(Part.SENDER, "", Comparison.IS, address)),
        actions);
  }
}
