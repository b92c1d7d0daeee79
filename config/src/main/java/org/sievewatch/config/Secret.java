package org.sievewatch.config;

import java.nio.file.Path;

/** Where a server's secret comes from. Nothing is read or run until it is needed. */
public sealed interface Secret
    permits Secret.Password,
        Secret.Variable,
        Secret.File,
        Secret.Command,
        Secret.TokenCommand,
        OAuth2 {
  /** {@code password}. */
  record Password(String text) implements Secret {
    @Override
    public String toString() {
      return "Password[hidden]";
    }
  }

  /** {@code password_env}. */
  record Variable(String name) implements Secret {}

  /** {@code password_file}. */
  record File(Path path) implements Secret {}

  /** {@code password_command}, to be run in {@code folder}. The command may spell a secret out. */
  record Command(String line, Path folder) implements Secret {
    @Override
    public String toString() {
      return "Command[hidden]";
    }
  }

  /** {@code token_command}, which prints an OAuth2 access token. */
  record TokenCommand(String line, Path folder) implements Secret {
    @Override
    public String toString() {
      return "TokenCommand[hidden]";
    }
  }
}
