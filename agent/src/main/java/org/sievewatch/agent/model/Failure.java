package org.sievewatch.agent.model;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A problem that ends the work at hand. Its message is written for the user. */
public class Failure extends RuntimeException {
  private final Problem problem;

  public Failure(Problem.Severity severity, String cause, String text, @Nullable Throwable origin) {
    this(new Problem(severity, cause, text), origin);
  }

  public Failure(Problem problem, @Nullable Throwable origin) {
    super(problem.text(), origin);
    this.problem = problem;
  }

  /** Wrong usage or configuration. */
  public static Failure misconfigured(String text) {
    return new Failure(Problem.Severity.MISCONFIGURED, text, text, null);
  }

  /** Why a file could not be read or written, without its name. */
  public static String reason(IOException cause) {
    if (cause instanceof java.nio.file.NoSuchFileException) {
      return "no such file or folder";
    }
    if (cause instanceof java.nio.file.AccessDeniedException) {
      return "permission denied";
    }
    String words =
        cause instanceof java.nio.file.FileSystemException named
            ? named.getReason()
            : cause.getMessage();
    return words == null ? cause.getClass().getSimpleName() : words;
  }

  public final Problem problem() {
    return problem;
  }
}
