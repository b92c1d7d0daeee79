package org.sievewatch.config;

/** How an account sends. */
public record Smtp(Server server, Redirect redirect, int maxPerHour) {
  /** How {@code redirect} passes a message on. */
  public enum Redirect {
    RESEND,
    REWRITE,
    ATTACH
  }
}
