package org.sievewatch.agent.testing.imap;

/**
 * What goes wrong with one command: how much of it is carried out, and what the client hears.
 *
 * @param first runs before the command, on the server's thread; a test acts as the user in it
 */
public record Fault(Runnable first, Effect effect, Ending ending, String text) {
  /** How much is carried out. */
  public enum Effect {
    NONE,
    ALL,
    /** Only for the first half of the messages, rounded up. */
    HALF,
    /** A MOVE copies and does not remove; any other command is carried out. */
    COPY_ONLY,
    /** When the test calls {@link ScriptedImap#finishLate}. */
    LATE
  }

  /** What the client hears. */
  public enum Ending {
    ANSWER,
    /** The text stands for the answer. */
    TEXT,
    CUT,
    BYE,
    /** Nothing, ever, on a connection that stays open. */
    SILENCE,
    /** Whatever else the client has sent is carried out too; then the connection is cut. */
    CUT_AFTER_PIPELINE
  }

  public static final Fault NONE = of(Effect.ALL, Ending.ANSWER);
  public static final Fault CUT_BEFORE = of(Effect.NONE, Ending.CUT);
  public static final Fault REPLY_LOST = of(Effect.ALL, Ending.CUT);
  public static final Fault ALL_REPLIES_LOST = of(Effect.ALL, Ending.CUT_AFTER_PIPELINE);
  public static final Fault LATE = of(Effect.LATE, Ending.CUT);
  public static final Fault HALF_DONE = of(Effect.HALF, Ending.CUT);
  public static final Fault COPIED_NOT_REMOVED = of(Effect.COPY_ONLY, Ending.CUT);
  public static final Fault SILENCE = of(Effect.NONE, Ending.SILENCE);

  private static Fault of(Effect effect, Ending ending) {
    return new Fault(() -> {}, effect, ending, "");
  }

  /** Does nothing and answers with these lines, of which the last gets the tag. */
  public static Fault reply(String... lines) {
    return new Fault(() -> {}, Effect.NONE, Ending.TEXT, String.join("\r\n", lines));
  }

  /** Does nothing, sends an untagged BYE and hangs up. */
  public static Fault bye(String text) {
    return new Fault(() -> {}, Effect.NONE, Ending.BYE, text);
  }

  /** No fault, but something happens just before the command. */
  public static Fault meanwhile(Runnable action) {
    return NONE.preceded(action);
  }

  /** The same ending, after this much was carried out. */
  public Fault after(Effect done) {
    return new Fault(first, done, ending, text);
  }

  public Fault preceded(Runnable action) {
    return new Fault(action, effect, ending, text);
  }

  @Override
  public String toString() {
    return (effect + "/" + ending + " " + text).strip();
  }
}
