package org.sievewatch.agent.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Why a step or a decision went as it did. It is stored as a kind and its values, and becomes a
 * sentence only where it is shown.
 *
 * @param values what stands for each {@code %s} of the kind's wording; they may hold a sender's
 *     text
 * @param reason the note behind this one, such as what the server said
 */
public record Note(Kind kind, List<String> values, @Nullable Note reason) {
  public static final Note NONE = Kind.NONE.of();

  /** The constants' names are the stored format. Their wording may change. */
  public enum Kind {
    NONE(""),
    /** A sentence that format 1 stored. */
    TEXT("%s"),
    SERVER_SAID("the server said: %s"),
    VANISHED("the message is no longer there"),
    UNREADABLE("the server does not hand the message out"),
    FOLDER_UNOPENED("%s cannot be opened"),
    FOLDER_GONE("%s has been renamed or deleted"),
    FOLDER_NOT_CREATED("the folder cannot be created"),
    RENUMBERED("the server has renumbered %s"),
    RENUMBERED_NO_DELETE(
        "the server has renumbered the folder, and a likeness is not enough to delete a message"),
    COPY_UNREADABLE("a message in %s that may be its copy cannot be read"),
    NOT_COMPARABLE("it cannot be compared with its copy, since one of them cannot be read"),
    COPIES_UNREADABLE("the copies could not be read, to compare them"),
    NO_EQUAL_COPY("no copy with the same content would stay"),
    ONLY_MARKED("only marked \\Deleted: the server lacks UIDPLUS"),
    ORIGINAL_NOT_REMOVED("it was copied, but the original cannot be removed"),
    APPEND_NOT_SHOWN(
        "the server took it, but does not show the edited text as a message of its own"),
    LEFT_OUT_OF_REPLY("the server answered OK, but left the message out"),
    SURPLUS_COPY(
        "a surplus copy is there too: the server finished a command after its connection had died"),
    FLAGS_NOT_KEPT("%s does not keep %s"),
    STOPPED_BEFORE_ANSWER("sievewatch stopped before the answer came"),
    FIRST_COPY_UNSAFE("the copy that was to stay is not safe"),
    EARLIER_STEP_FAILED("an earlier step did not succeed"),
    GIVEN_UP("given up after three days"),
    NOT_SENT_IN_TIME("not sent within three days"),
    HOURLY_LIMIT("max_per_hour = %s has been reached"),
    SEND_REFUSED("%s"),
    CONNECTION_LOST("%s"),
    ASKED_TO_WAIT("it has asked for a pause"),

    PROGRAM_NOT_STARTED(
        "it depends on the program %s, which a preview starts only with `in_preview = true`"),
    NOT_SAVED("%s"),
    ACCOUNT_TROUBLE("%s"),
    COPY_DIFFERS("the server took it, but what it shows is not the same message"),
    COPY_NOT_SHOWN("the server took it, but does not show it"),
    NO_FURTHER_ACCOUNT("not filed into the account %s: it has come from another account itself"),
    COPY_IN_TRASH("it is in the trash there"),
    COPY_ELSEWHERE_STAYS("the copy in the account %s stays"),
    SAVE_NOT_UNDONE("the files that were saved in %s stay"),
    CANCELLED("undone before it was carried out"),
    SCRIPT_ERROR("%s: %s"),
    SCRIPT_LOG("%s"),
    UNREADABLE_FOR_DAYS(
        "the server has not handed out UID %s in %s for three days, so it stays there unfiltered"),
    NOT_STORED_BESIDE_LABELS(
        "not stored in %s: here that would take the message out of its other folders"),
    NOT_STORED_BESIDE_FOLDER(
        "not stored in %s: here a message is in one folder at a time; name a label instead"),
    ONLY_LABELLED("it stays in %s: here a label takes no message out of its folder"),
    NOT_EDITED_AGAIN("not edited: it is the result of an edit already"),
    FLAGS_LEFT_OUT("the flags for %s are left out: here they would show in %s too"),
    NOT_COPIED_AGAIN("not copied to %s again"),
    OLD_MAIL_NOT_SENT("no %s: nothing is sent for old mail"),
    NOTHING_TO_SEND("no %s: %s"),
    FILTERED_BEFORE("left alone: it has been filtered before, and was put here since"),
    OLD_MAIL_PUT_HERE("left alone: it is old mail that was put here"),
    PUT_BACK("left alone: it has been put back"),
    SEND_NOT_UNDONE("the %s to %s cannot be taken back"),
    COPY_GONE("the copy in %s has been moved or deleted since"),
    LABEL_STAYS("the copy in %s stays: here removing it would delete the message"),
    EXPUNGE_NOT_UNDONE("it has been expunged, which cannot be taken back"),
    MOVED_SINCE(
        "it has been moved out of %s or deleted since, so it and any copies stay as they are"),
    TRIGGERED("by its folder's trigger"),
    WOKEN("its snooze is over"),
    NOT_WOKEN("it has been moved out of %s or deleted since, so it does not wake"),
    EXPIRED("it has expired"),
    EXPIRY_DROPPED("it no longer expires"),
    SPARED_MOVED("it has been moved out of %s or deleted since, so it does not expire"),
    SPARED_FLAGGED("it is flagged, so it does not expire"),
    SPARED_LABEL("it has the label %s too, so it does not expire"),
    PUT_ON_LIST("%s goes on the list %s"),
    TAKEN_OFF_LIST("%s comes off the list %s"),
    MORE_ON_LIST("and %s more"),
    ON_LIST_FOUND("%s is on the list %s since a message was found in %s on %s"),
    ON_LIST_MOVED("%s is on the list %s since you moved a message there on %s"),
    ON_LIST_SENT("%s is on the list %s since you wrote to it on %s"),
    ON_LIST_ADDED("%s is on the list %s since you added it on %s");

    final String wording;

    Kind(String wording) {
      this.wording = wording;
    }

    public Note of(String... values) {
      return new Note(this, List.of(values), null);
    }
  }

  public boolean isNone() {
    return kind == Kind.NONE;
  }

  public Note because(Note behind) {
    return behind.isNone() ? this : new Note(kind, values, behind);
  }
}
