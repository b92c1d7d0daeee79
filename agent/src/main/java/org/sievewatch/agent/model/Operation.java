package org.sievewatch.agent.model;

import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Destination;
import org.sievewatch.engine.action.Wake;

/**
 * What a step does. A payload is the key of octets that the journal holds while the step is open.
 */
public sealed interface Operation {
  /**
   * One constant for each record below. Java 17 cannot switch on a sealed type, so code switches on
   * this, in an expression and with no default: the compiler then finds every place that a new
   * operation needs.
   */
  enum Kind {
    COPY,
    MOVE,
    APPEND,
    FLAG,
    FLAG_PLACED,
    DELETE,
    DROP_COPY,
    SEND,
    REMEMBER,
    SET_TIMER,
    END_TIMER,
    COPY_TO_ACCOUNT,
    DROP_FROM_ACCOUNT,
    PIPE,
    POST,
    SAVE
  }

  Kind kind();

  /** An operation that puts a message into a folder. */
  sealed interface Placing extends Operation {
    Target to();

    /** The same, to the destination as it stands now. */
    Placing into(Target target);
  }

  /** The key of the octets that it needs; else empty. */
  default String payload() {
    return "";
  }

  /** An operation that cannot be taken back or looked for, and so is tried at most once. */
  sealed interface Outgoing extends Operation {
    Action.Kind action();

    /** The addresses, the program or the webhook. */
    List<String> recipients();
  }

  /** Copies a message. */
  record Copy(MessageRef from, Target to) implements Placing {
    @Override
    public Kind kind() {
      return Kind.COPY;
    }

    @Override
    public Copy into(Target target) {
      return new Copy(from, target);
    }
  }

  /** Moves a message. */
  record Move(MessageRef from, Target to) implements Placing {
    @Override
    public Kind kind() {
      return Kind.MOVE;
    }

    @Override
    public Move into(Target target) {
      return new Move(from, target);
    }
  }

  /**
   * Stores an edited message, or else a copy of sent mail. {@code fingerprint} is that new
   * message's.
   */
  record Append(
      Target to,
      @Override String payload,
      String fingerprint,
      List<String> flags,
      Instant received,
      boolean edited)
      implements Placing {
    @Override
    public Kind kind() {
      return Kind.APPEND;
    }

    @Override
    public Append into(Target target) {
      return new Append(target, payload, fingerprint, flags, received, edited);
    }
  }

  /** Changes the flags of a message whose UID is known. */
  record Flag(MessageRef at, List<String> add, List<String> remove) implements Operation {
    @Override
    public Kind kind() {
      return Kind.FLAG;
    }
  }

  /** Changes the flags of the message that the step with this index placed. */
  record FlagPlaced(int step, List<String> add, List<String> remove) implements Operation {
    @Override
    public Kind kind() {
      return Kind.FLAG_PLACED;
    }
  }

  /**
   * Marks a message {@code \Deleted}, and with {@code expunge} removes it where the server can do
   * that safely.
   */
  record Delete(MessageRef at, boolean expunge) implements Operation {
    @Override
    public Kind kind() {
      return Kind.DELETE;
    }
  }

  /** Removes a spare copy, but only if its content equals that of {@code keeper}, which stays. */
  record DropCopy(MessageRef at, MessageRef keeper) implements Operation {
    @Override
    public Kind kind() {
      return Kind.DROP_COPY;
    }
  }

  /** Sends mail for an action such as {@code redirect}. */
  record Send(
      @Override Action.Kind action,
      String sender,
      @Override List<String> recipients,
      @Override String payload)
      implements Outgoing {
    @Override
    public Kind kind() {
      return Kind.SEND;
    }
  }

  /**
   * Hands the message to a program.
   *
   * @param tries whether a failure is no error
   */
  record Pipe(
      String program,
      List<String> arguments,
      String sender,
      String recipient,
      boolean tries,
      @Override String payload)
      implements Outgoing {
    @Override
    public Kind kind() {
      return Kind.PIPE;
    }

    @Override
    public Action.Kind action() {
      return Action.Kind.PIPE;
    }

    @Override
    public List<String> recipients() {
      return List.of(program);
    }
  }

  /** Posts to a webhook. The payload is the text, in UTF-8. */
  record Post(String webhook, int importance, @Override String payload) implements Outgoing {
    @Override
    public Kind kind() {
      return Kind.POST;
    }

    @Override
    public Action.Kind action() {
      return Action.Kind.NOTIFY;
    }

    @Override
    public List<String> recipients() {
      return List.of("webhook:" + webhook);
    }
  }

  /**
   * Saves a file.
   *
   * @param savedAs the name that it has got, which differs if another file had that; at first empty
   */
  record Save(
      String directory, String subfolder, String name, String savedAs, @Override String payload)
      implements Operation {
    @Override
    public Kind kind() {
      return Kind.SAVE;
    }

    /** Where it is, below the directory. */
    public String path() {
      return (subfolder.isEmpty() ? "" : subfolder + "/") + (savedAs.isEmpty() ? name : savedAs);
    }
  }

  /**
   * Stores a message in another account, and reads it back.
   *
   * @param upload what is stored
   * @param to the folder as it stood before the first try; null while nothing has been tried
   * @param stored the copy's identity in that account, once it has been read back
   */
  record CopyToAccount(
      String account,
      Destination folder,
      MessageRef from,
      Upload upload,
      @Nullable Target to,
      String stored)
      implements Operation {
    @Override
    public Kind kind() {
      return Kind.COPY_TO_ACCOUNT;
    }

    @Override
    public String payload() {
      return upload.payload();
    }

    /** The folder's name, as the other server has it if that is known. */
    public String mailbox() {
      return to == null ? folder.name() : to.mailbox();
    }

    public CopyToAccount into(Target target) {
      return new CopyToAccount(account, folder, from, upload, target, stored);
    }

    public CopyToAccount takenFrom(MessageRef ref) {
      return new CopyToAccount(account, folder, ref, upload, to, stored);
    }

    /** A server may change the date or the header, and its account must know the copy by those. */
    public CopyToAccount storedAs(String identity, String fingerprint, Instant received) {
      Upload shown =
          new Upload(
              upload.login(),
              upload.payload(),
              fingerprint,
              upload.flags(),
              received,
              upload.old());
      return new CopyToAccount(account, folder, from, shown, to, identity);
    }
  }

  /**
   * A message on its way to another account.
   *
   * @param login the other account, as {@link Incoming#login} names it
   * @param payload of an edited version; else empty, since the source still has the message
   * @param old whether nothing may be sent for it there
   */
  record Upload(
      String login,
      String payload,
      String fingerprint,
      List<String> flags,
      Instant received,
      boolean old) {}

  /**
   * Takes back a copy in another account. It is removed if its content equals that of {@code
   * keeper}, and else goes to the trash there.
   *
   * @param uid the UID that it had at first
   */
  record DropFromAccount(
      String account, String identity, Instant received, Target since, long uid, MessageRef keeper)
      implements Operation {
    @Override
    public Kind kind() {
      return Kind.DROP_FROM_ACCOUNT;
    }
  }

  /** Confirms a {@code duplicate} or {@code vacation} mark. */
  record Remember(String key, Instant expires) implements Operation {
    @Override
    public Kind kind() {
      return Kind.REMEMBER;
    }
  }

  /**
   * Sets a timer on one copy of the message. The timer is stored with the plan, and runs from when
   * this step is done.
   *
   * @param step the index of the step that places the copy, or {@link #SOURCE}
   * @param due in the local time of the run that set it
   * @param wake what to do when it is due; null if the message then expires
   */
  record SetTimer(int step, OffsetDateTime due, @Nullable Wake wake) implements Operation {
    /** The message where the entry found it. */
    public static final int SOURCE = -1;

    @Override
    public Kind kind() {
      return Kind.SET_TIMER;
    }
  }

  /** Drops the timer that this step of that entry has set. It is done as the plan is stored. */
  record EndTimer(long entry, int step) implements Operation {
    @Override
    public Kind kind() {
      return Kind.END_TIMER;
    }
  }
}
