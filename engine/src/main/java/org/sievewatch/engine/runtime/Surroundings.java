package org.sievewatch.engine.runtime;

import java.time.Clock;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a script may ask beyond the message. The defaults describe an account that has only an empty
 * past and an INBOX. Any method may throw {@link Unavailable}.
 */
public interface Surroundings {
  /** The time, and the local zone. */
  Clock clock();

  /** The user's own addresses, the main one first. */
  default List<String> addresses() {
    return List.of();
  }

  /** The folder that the message is in. Filing it there as well as keeping it stores it once. */
  default String mailbox() {
    return "INBOX";
  }

  /** Whether the script runs because the message was put into its folder (RFC 6785). */
  default boolean triggered() {
    return false;
  }

  /** When the message is to expire, if an earlier run has said so. */
  default Optional<Instant> expiry() {
    return Optional.empty();
  }

  /** The flags that the message has already. */
  default List<String> flags() {
    return List.of();
  }

  default boolean mailboxExists(String name) {
    return name.equalsIgnoreCase("INBOX");
  }

  /** Whether that mailbox, or with null any mailbox, has this special-use attribute. */
  default boolean hasSpecialUse(@Nullable String mailbox, String attribute) {
    return false;
  }

  default boolean mailboxIdExists(String id) {
    return false;
  }

  /** An annotation of that mailbox, or with null of the server (RFC 5464). */
  default Optional<String> metadata(@Nullable String mailbox, String entry) {
    return Optional.empty();
  }

  /** Whether a mark with this key is in force. */
  default boolean marked(String key) {
    return false;
  }

  /** The list that the user configured under this name. */
  default Optional<AddressList> list(String name) {
    return Optional.empty();
  }

  /** What the user is told to do when a script asks a list that is not there. */
  default String howToAddList() {
    return "name it under `lists` in the configuration, or give `test` --list NAME=FILE";
  }

  default ProgramHost programs() {
    return ProgramHost.NONE;
  }

  /** The header that the user named for {@code spamtest}. */
  default Optional<String> spamHeader() {
    return Optional.empty();
  }

  /** The header that the user named for {@code virustest}. */
  default Optional<String> virusHeader() {
    return Optional.empty();
  }

  /**
   * An {@code environment} item that only the host knows, such as {@code host} or {@code domain}.
   */
  default Optional<String> environment(String item) {
    return Optional.empty();
  }

  /** An external list (RFC 6134). */
  interface AddressList {
    /** The member that equals this value, ignoring case. */
    Optional<String> find(String value);

    Collection<String> members();
  }
}
