package org.sievewatch.engine.api;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.sievewatch.engine.action.Action;
import org.sievewatch.engine.action.Outcome;
import org.sievewatch.engine.action.Wake;
import org.sievewatch.engine.message.Message;

/** What a script decided for one message. */
public final class SieveResult {
  private final Outcome outcome;
  private final List<SieveAction> actions;

  SieveResult(Outcome outcome) {
    this.outcome = outcome;
    this.actions = outcome.actions().stream().map(SieveResult::published).toList();
  }

  /**
   * The actions in script order, each once, with the implicit keep last.
   *
   * @return the actions; after an error, one keep without flags
   */
  public List<SieveAction> actions() {
    return actions;
  }

  /** {@return the lines that decided: each action, and the tests that held on the way to it} */
  public List<DecidingLine> lines() {
    return outcome.reasons().stream()
        .map(line -> new DecidingLine(line.file(), line.line(), line.source(), line.matched()))
        .toList();
  }

  /** {@return why the run failed, if it did} */
  public Optional<ScriptFault> error() {
    return Optional.ofNullable(outcome.error())
        .map(error -> SieveScript.fault(error.place(), error.text()));
  }

  /**
   * The message as the script had edited it when it took this action.
   *
   * @param action one of {@link #actions}
   * @return the octets to store, redirect or pipe; empty if they are the original's
   */
  public Optional<byte[]> editedMessage(SieveAction action) {
    int index = actions.indexOf(action);
    if (index < 0) {
      throw new IllegalArgumentException(action + " is not among this result's actions");
    }
    Message edited = edited(outcome.actions().get(index));
    if (edited == null) {
      return Optional.empty();
    }
    try (InputStream in = edited.open()) {
      return Optional.of(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return actions + error().map(error -> " after " + error).orElse("");
  }

  private static @Nullable Message edited(Action action) {
    if (action instanceof Action.Keep keep) {
      return keep.edited();
    } else if (action instanceof Action.FileInto file) {
      return file.edited();
    } else if (action instanceof Action.Snooze snooze) {
      return snooze.edited();
    } else if (action instanceof Action.FileIntoAccount file) {
      return file.edited();
    } else if (action instanceof Action.Pipe pipe) {
      return pipe.edited();
    }
    return action instanceof Action.Redirect redirect ? redirect.edited() : null;
  }

  private static SieveAction published(Action action) {
    if (action instanceof Action.Keep keep) {
      return new SieveAction.Keep(keep.flags().set());
    } else if (action instanceof Action.FileInto file) {
      return new SieveAction.FileInto(file.destination().name(), file.flags().set());
    } else if (action instanceof Action.Redirect redirect) {
      return new SieveAction.Redirect(redirect.address());
    } else if (action instanceof Action.Reject reject) {
      return new SieveAction.Reject(reject.reason());
    } else if (action instanceof Action.Vacation reply) {
      return new SieveAction.Vacation(reply.to(), reply.subject(), reply.reason());
    } else if (action instanceof Action.Notify notify) {
      return new SieveAction.Notify(notify.method());
    } else if (action instanceof Action.Discard) {
      return new SieveAction.Discard();
    } else if (action instanceof Action.Snooze snooze) {
      Wake wake = snooze.wake();
      return new SieveAction.Snooze(
          wake.destination().name(),
          snooze.until(),
          snooze.flags().set(),
          wake.addFlags(),
          wake.removeFlags());
    } else if (action instanceof Action.Expire expire) {
      return new SieveAction.Expire(expire.after());
    } else if (action instanceof Action.FileIntoAccount file) {
      return new SieveAction.FileIntoAccount(
          file.account(), file.destination().name(), file.flags().set());
    } else if (action instanceof Action.Pipe pipe) {
      return new SieveAction.Pipe(pipe.program(), pipe.arguments());
    } else if (action instanceof Action.Save save) {
      return new SieveAction.Save(
          save.directory(),
          save.subfolder(),
          save.files().stream().map(Action.SavedFile::name).toList());
    }
    // The callers of this API have no earlier runs, so unexpire is never listed for them.
    throw new AssertionError(action);
  }
}
