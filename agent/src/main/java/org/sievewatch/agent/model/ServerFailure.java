package org.sievewatch.agent.model;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A session cannot go on. Commands that were under way may or may not have been carried out. */
public final class ServerFailure extends Failure {
  /** What went wrong, as far as it decides when to try again. */
  public enum Kind {
    /** No connection, or no trust in its certificate. */
    UNREACHABLE,
    /** The secret was refused, or could not be had. Trying again quickly could lock the account. */
    LOGIN,
    /** A working connection broke, fell silent or was ended by the server. */
    LOST,
    /** The server asks for a pause. */
    THROTTLED
  }

  private final Kind kind;
  private final Duration pause;
  private final boolean tooManyConnections;

  public ServerFailure(Kind kind, String text, Duration pause, @Nullable Throwable origin) {
    this(kind, text, pause, false, origin);
  }

  private ServerFailure(
      Kind kind,
      String text,
      Duration pause,
      boolean tooManyConnections,
      @Nullable Throwable origin) {
    super(
        new Problem(Problem.Severity.DEFERRED, problemKind(kind), "server " + kind, text), origin);
    this.kind = kind;
    this.pause = pause;
    this.tooManyConnections = tooManyConnections;
  }

  /** The server has as many connections of this user as it allows. */
  public static ServerFailure tooManyConnections(String text, Duration pause) {
    return new ServerFailure(Kind.THROTTLED, text, pause, true, null);
  }

  public boolean tooManyConnections() {
    return tooManyConnections;
  }

  private static Problem.Kind problemKind(Kind kind) {
    return switch (kind) {
      case UNREACHABLE -> Problem.Kind.SERVER_UNREACHABLE;
      case LOGIN -> Problem.Kind.LOGIN_REFUSED;
      case LOST -> Problem.Kind.CONNECTION_LOST;
      case THROTTLED -> Problem.Kind.THROTTLED;
    };
  }

  public Kind kind() {
    return kind;
  }

  /** The wait that the server named, else zero. */
  public Duration pause() {
    return pause;
  }
}
